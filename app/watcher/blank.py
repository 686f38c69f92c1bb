"""Why a whole frame shows nothing, though its matrices have no fault in themselves."""

from dataclasses import replace

import numpy as np

from app.doctor.readings import Reading
from app.doctor.sight import examine_model, examine_object
from app.maths.formatting import number
from app.maths.transforms import apply, homogeneous
from app.scene.mesh import LARGEST_COORDINATE, Mesh
from app.watcher.frames import Draw, Frame
from app.watcher.passes import Pass, exactly, is_affine, parts_of, passes_of, rig_of

FEW_SAMPLES = 16
"""What two pixels square may come to, with multisampling."""
_MAX_VERTICES, _DRAWS_TRIED = 300_000, 3
_FRONT, _BACK, _CLOCKWISE, _ALWAYS = 0x0404, 0x0405, 0x0900, 0x0207
NO_DRAW = Reading(
    "nothing-drawn",
    "No draw call was seen",
    "The program shows frames, but no call such as glDrawArrays was seen in them.",
    "Check that the code which draws is reached. If you use lookat_lab.h, include it in that file.",
)
NO_CAUSE = Reading(
    "nothing-drawn",
    "Nothing is drawn, and the cause was not found",
    "The draw calls are made, but they cover no pixel.",
    "Check the vertex data and its layout (type, stride and offset), the count of vertices, the "
    "shaders' logs, glGetError, glViewport, the scissor and stencil tests, and any discard.",
)
_NO_PROJECTION = Reading(
    "outside-frustum",
    "There is no projection",
    "It is the identity, or is left out, so only what lies within 1 of the origin is drawn.",
    "Multiply by the projection in the shader. With the fixed functions, check that no "
    "glLoadIdentity comes after gluPerspective in the same matrix mode.",
)


def samples_of(frame: Frame, main: Pass) -> int | None:
    """Of all that shows the world. None if some are unknown."""
    rank = main.subject.rank
    draws = [
        draw
        for each in passes_of(frame)
        for draw in each.draws
        if each is main or (not draw.is_for_light and (rank < 2 or draw.rank == 2))
    ]
    counts = [each.samples for each in draws if not each.is_sky or main.subject.is_sky]
    return sum(filter(None, counts)) if frame.is_whole and None not in counts else None


def why_blank(frame: Frame, main: Pass, samples: int) -> Reading | None:
    """For a frame with `FEW_SAMPLES` at most."""
    if main.subject.state.viewport and not main.size:
        said = "glViewport was given a size of {2}×{3}.".format(*main.subject.state.viewport)
        fix = "Give it the size of the framebuffer, once the window has one."
        return Reading("nothing-drawn", "The viewport is empty", said, fix)
    known = [each for each in main.draws if each.is_exact and not each.is_sky]
    for draw in sorted(known, key=lambda each: -(each.vertices or 0))[:_DRAWS_TRIED]:
        if (fault := _why_unseen(draw, frame, main)) and (
            fault.fault == "too-small" or not samples
        ):
            place = frame.draws.index(draw) + 1
            which = f" That is draw {place}, and no other object of its pass shows either."
            return replace(fault, explanation=fault.explanation + which * (len(main.draws) > 1))
    lacks = (each.lack or _no_bones(each) for each in main.draws)
    return None if samples else next(filter(None, lacks), NO_CAUSE)


def _no_bones(draw: Draw) -> Reading | None:
    name = next((n for n, m in draw.uniforms.items() if n.endswith("[0]") and not m.any()), None)
    if not name:
        return None
    said = "It is the first of an array of matrices. Any vertex that goes through it is lost."
    return Reading("never-set", f"“{name}” is all zeros", said, "Start each as the identity.")


def unshown(frame: Frame) -> Reading | None:
    """For a frame whose draws, whatever they cover, do not reach the window."""
    if frame.has_copies or not (frame.is_swapped and frame.is_whole):
        return None
    on_screen = [at for at, each in enumerate(frame.draws) if not each.state.framebuffer]
    if not on_screen:
        said = "Every draw goes to a framebuffer of your own, and none is copied to the window."
        fix = "Call glBindFramebuffer(GL_FRAMEBUFFER, 0) before the last pass."
        return Reading("nothing-drawn", "Nothing is drawn to the screen", said, fix)
    if (frame.wiped_after or 0) > on_screen[-1]:
        said = "glClear comes after the last draw, and wipes out the picture before it is shown."
        fix = "In each frame, clear first, then draw, and then swap the buffers."
        return Reading("nothing-drawn", "The screen is cleared after drawing", said, fix)
    return None


def _why_unseen(draw: Draw, frame: Frame, main: Pass) -> Reading | None:
    parts = parts_of(draw)
    if not (main.size and (mesh := _with_instances(draw))):
        return None
    if is_affine(parts.model) and (flat := examine_model(exactly(parts.model), mesh)[0]):
        return flat
    if rig := rig_of(parts):
        lens, view_from_model = rig.clip_from_view, rig.view_from_world @ parts.model
    elif is_affine(draw.product):
        lens, view_from_model = np.eye(4), draw.product
    else:
        return None
    if not abs(lens @ view_from_model - draw.product).max() <= 1e-4 * abs(draw.product).max():
        return None
    _, found = examine_object(mesh, view_from_model, lens, main.size, 1)
    is_solid = bool(len(mesh.triangles))
    believed = {"outside-frustum": True, "too-small": is_solid, "camera-inside": draw.state.cull}
    fault = next((each for each in found if believed[each.fault]), None)
    if fault and fault.fault == "outside-frustum":
        if (
            np.array_equal(lens, np.eye(4))
            and abs(apply(view_from_model, mesh.vertices)[:, 2]).min() > 1
        ):
            return _NO_PROJECTION
        if rig and rig.lens and rig.lens.far and fault.title.endswith(("far plane", "near plane")):
            near, far = (number(float(f"{each:.3g}")) for each in (rig.lens.near, rig.lens.far))
            return replace(
                fault, explanation=f"{fault.explanation} Near is {near}, and far is {far}."
            )
    return fault or draw.lack or _culled(draw, mesh) or _depth_not_cleared(draw, frame)


def _with_instances(draw: Draw) -> Mesh | None:
    mesh, inner = draw.mesh, draw.inner
    if (
        not mesh
        or len(inner) * len(mesh.vertices) > _MAX_VERTICES
        or not all(map(is_affine, inner))
    ):
        return None
    starts = len(mesh.vertices) * np.arange(len(inner))[:, None, None]
    vertices = np.vstack([apply(each, mesh.vertices) for each in inner])
    if not (abs(vertices) < LARGEST_COORDINATE).all():
        return None
    return Mesh(
        vertices, (mesh.triangles + starts).reshape(-1, 3), (mesh.edges + starts).reshape(-1, 2)
    )


def _culled(draw: Draw, mesh: Mesh) -> Reading | None:
    cull = draw.state.cull
    if not (cull and len(mesh.triangles)):
        return None
    # The sign of this determinant is the winding, even for a triangle that passes the eye.
    turns = np.linalg.det(homogeneous(draw.product, mesh.vertices)[:, [0, 1, 3]][mesh.triangles])
    turns *= -1 if draw.state.front == _CLOCKWISE else 1
    survivors = {_BACK: turns > 0, _FRONT: turns < 0}.get(cull, np.zeros(1, bool))
    if survivors.any() or not turns.any():
        return None
    faces = {_BACK: "back faces", _FRONT: "front faces"}.get(cull, "both front and back faces")
    return Reading(
        "culled",
        "Every triangle is culled",
        f"The object is in the frustum, but {faces} are culled, and from here it shows no other.",
        "List each triangle's corners counter-clockwise as seen from its front. To be sure, try "
        "glDisable(GL_CULL_FACE).",
    )


def _depth_not_cleared(draw: Draw, frame: Frame) -> Reading | None:
    was_writable = frame.depth_cleared.get(draw.state.framebuffer)
    if draw.state.depth in (0, _ALWAYS) or was_writable or frame.has_copies:
        return None
    how, fix = (
        "is never cleared",
        "Call glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT) in each frame.",
    )
    if was_writable is not None:
        how, fix = (
            "is cleared while glDepthMask is off",
            "Call glDepthMask(GL_TRUE) before glClear.",
        )
    return Reading(
        "depth-not-cleared",
        "The depth buffer is not cleared",
        f"The object is in the frustum, but depth {how}, so the old depths hide it.",
        fix,
    )
