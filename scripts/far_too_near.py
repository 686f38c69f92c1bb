"""A program with a black screen, for the picture of the Watch tab: its far plane is too near."""

import moderngl
import pyrr

from app.files.teapot import as_mesh
from app.gpu.context import headless_context
from app.scene.mesh import Teapot

context, teapot, matrices = headless_context(), as_mesh(Teapot(5)), pyrr.matrix44
context.simple_framebuffer((800, 600)).use()
context.enable(moderngl.DEPTH_TEST)
program = context.program(
    """#version 330
    in vec3 position;
    uniform mat4 model, view, projection;
    void main() { gl_Position = projection * view * model * vec4(position, 1); }""",
    "#version 330\nout vec4 colour; void main() { colour = vec4(1); }",
)
vertices = [(context.buffer(teapot.vertices.astype("f4")), "3f", "position")]
array = context.vertex_array(program, vertices, context.buffer(teapot.triangles))
program["view"].write(matrices.create_look_at((0, 5, 17), (0, 1, 0), (0, 1, 0), "f4"))
program["projection"].write(matrices.create_perspective_projection(35, 4 / 3, 1, 10, "f4"))
for _ in range(60):
    context.clear()
    for place in ((-4, 0, 1), (4, 0, -2)):
        program["model"].write(matrices.create_from_translation(place, "f4"))
        array.render()
