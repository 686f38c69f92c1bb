"""What a draw call was made without: a shader, an array of positions, or enough vertices."""

from app.doctor.readings import Reading
from app.watcher.formula import Formula
from app.watcher.geometry import rows_of
from app.watcher.records import Attribute, DrawRecord


def lack_of(record: DrawRecord, formula: Formula | None) -> Reading | None:
    call = record.call
    if not (record.program or record.uniforms):
        return Reading(
            "nothing-drawn",
            "No working shader program is in use",
            "glUseProgram was not called, or it failed because a shader did not compile or link.",
            "Print the logs from glGetShaderInfoLog and glGetProgramInfoLog.",
        )
    if not formula or call.mode < 0:
        return None
    position = next((each for each in record.attributes if each.name == formula.position), None)
    if call.vertices <= 0 or call.instances <= 0:
        said = f"It asks for {call.vertices:,} vertices, in {call.instances:,} instances."
        return Reading("nothing-drawn", "The draw call is empty", said, "Check its counts.")
    if not position:
        return Reading(
            "nothing-drawn",
            f"“{formula.position}” gets no vertices",
            "No array is enabled for that attribute, so every vertex is the same point.",
            "Bind your vertex array before the draw, and call glEnableVertexAttribArray with this "
            "attribute's location.",
        )
    buffer, needed = position, call.first + call.vertices
    if call.indices:
        buffer, needed = (
            Attribute("", 1, call.indices.gl_type, 0, 0, 0, *call.indices[1:]),
            call.vertices,
        )
    if call.indices and position.data is not None and not len(rows_of(position)):
        buffer, needed = position, 1
    if buffer.data is None or (held := len(rows_of(buffer))) >= needed or not _is_plain(buffer):
        return None
    what = "vertices" if buffer is position else "indices"
    return Reading(
        "nothing-drawn",
        f"The buffer holds too few {what}",
        f"It has {len(buffer.data):,} bytes, which is {held:,} {what}, and the draw needs more.",
        "Give glBufferData the size in bytes. sizeof gives the wrong one for a pointer or a "
        "std::vector.",
    )


def _is_plain(attribute: Attribute) -> bool:
    """Packed types cannot be counted here."""
    return 0x1400 <= attribute.gl_type <= 0x1406 and 1 <= attribute.size <= 4
