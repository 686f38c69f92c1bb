#version 330 core
// Smooths a layer of plain lines. Each of the two samples is a blend of four pixels.

uniform sampler2D layer;

out vec4 pixel;

void main() {
    vec2 texel = 1.0 / vec2(textureSize(layer, 0));
    vec4 before = texture(layer, (gl_FragCoord.xy - 0.35) * texel);
    vec4 after = texture(layer, (gl_FragCoord.xy + 0.35) * texel);
    pixel = (before + after) / 2.0;
}
