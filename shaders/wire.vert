#version 330 core
// A mesh's vertex, on its way to wire.geom.

uniform mat4 clip_from_model;
uniform mat4 judge;    // To the clip space whose outside is dimmed.
uniform vec4 keep;     // What is on this plane's negative side is cut away.
uniform vec4 strength; // A line's opacity, as a linear function of position.

in vec3 position;

out Vertex {
    vec4 judged;
    float kept;
    float opacity;
} vertex;

void main() {
    vec4 point = vec4(position, 1.0);
    gl_Position = clip_from_model * point;
    vertex.judged = judge * point;
    vertex.kept = dot(keep, point);
    vertex.opacity = dot(strength, point);
}
