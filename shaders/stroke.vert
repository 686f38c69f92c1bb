#version 330 core
// One vertex is one whole stroke, already in pixels.

in vec4 ends;
in vec4 colour;
in vec2 width_and_dash;

out Stroke {
    vec4 ends;
    vec4 colour;
    vec2 width_and_dash;
} stroke;

void main() {
    stroke.ends = ends;
    stroke.colour = colour;
    stroke.width_and_dash = width_and_dash;
}
