#version 330 core

uniform sampler2D atlas;

in vec2 in_atlas;
flat in vec4 ink;

out vec4 pixel;

void main() {
    pixel = ink * texture(atlas, in_atlas).r;
}
