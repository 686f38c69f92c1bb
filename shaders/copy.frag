#version 330 core
// An image, pixel for pixel.

uniform sampler2D image;
uniform ivec2 corner;

out vec4 pixel;

void main() {
    pixel = texelFetch(image, ivec2(gl_FragCoord.xy) - corner, 0);
}
