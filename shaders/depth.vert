#version 330 core
// Flat triangles for the lesson on depth.

in vec4 clip;
in float depth_times_w;
in vec3 colour;

out vec2 depth_parts;
flat out vec3 shade;

void main() {
    gl_Position = clip;
    depth_parts = vec2(depth_times_w, clip.w);
    shade = colour;
}
