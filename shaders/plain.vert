#version 330 core
// A mesh as the driver's own lines, points and triangles: the quickest way to draw it.

uniform mat4 clip_from_model;
uniform mat4 judge;
uniform vec4 keep;
uniform vec4 strength;
uniform vec3 colour;
uniform float dimmed;
uniform vec4 behind; // Mixed in here when blending is off, which saves a third of the time.

in vec3 position;

flat out vec4 shade;

void main() {
    vec4 point = vec4(position, 1.0);
    gl_Position = clip_from_model * point;
    gl_ClipDistance[0] = dot(keep, point);

    vec4 judged = judge * point;
    bool inside = all(lessThanEqual(abs(judged.xyz), judged.www));
    shade = mix(behind, vec4(colour, 1.0), dot(strength, point) * (inside ? 1.0 : dimmed));
}
