#version 330 core
// Depth is written here, as OpenGL 3.3 has no other way to a range of 0 to 1 for reversed z.

uniform float steps; // Of a fixed-point buffer, since a driver may give more bits than were asked for.

in vec2 depth_parts;
flat in vec3 shade;

out vec4 pixel;

void main() {
    float depth = depth_parts.x / depth_parts.y;
    gl_FragDepth = steps > 0.0 ? round(depth * steps) / steps : depth;
    pixel = vec4(shade, 1.0);
}
