"""What each symbol of Learn stands for in a scene, by pyrr, PyGLM and numpy alone."""

import numpy as np
import pyrr
from pyglm import glm

import app
from tests.support import glm_model, pyrr_view


def translation(offset):
    return pyrr.matrix44.create_from_translation(offset, dtype=float).T


def part_of(share, matrix):
    """A turn goes round its axis. A move or a projection goes straight."""
    if len(matrix) == 4:
        return (1 - share) * np.eye(4) + share * matrix
    whole = glm.quat_cast(glm.dmat3(*matrix.T.ravel()))
    return np.array(glm.mat3_cast(glm.slerp(glm.dquat(), whole, share)))


def lens_of(camera):
    depths = (camera.near, camera.far)
    if camera.ortho_height:
        top, right = camera.ortho_height / 2, camera.aspect * camera.ortho_height / 2
        return pyrr.matrix44.create_orthogonal_projection(
            -right, right, -top, top, *depths, float
        ).T
    return pyrr.matrix44.create_perspective_projection(
        camera.fov_y_deg, camera.aspect, *depths, float
    ).T


def camera_symbols(scene, z_forward=False):
    camera, p = scene.camera, np.array(scene.probe)
    view = np.diag([1, 1, -1 if z_forward else 1, 1]) @ pyrr_view(
        camera.eye, camera.target, camera.up
    )
    model, in_camera = glm_model(scene.placement), view @ [*p, 1]
    clip, width = lens_of(camera) @ in_camera, round(720 * camera.aspect)
    ndc = clip[:3] / clip[3]
    return {
        **{name: getattr(camera, name) for name in ("eye", "target", "up")},
        **dict(zip("xyz", view[:3, :3], strict=True)),
        **dict.fromkeys(("p", "p_{world}"), p),
        **{"~a": 2, "~b": -3, "~c": 5, "d": (7, -1, 4)},
        "f": np.subtract(camera.target, camera.eye),
        "R": view[:3, :3],
        "t": view[:3, 3],
        "V": view,
        "M_{cam}": np.linalg.inv(view),
        "M": model,
        "M_{proj}": lens_of(camera),
        "I": np.eye(4),
        "T": translation,
        "of": part_of,
        "p_{model}": np.linalg.solve(model, [*p, 1])[:3],
        "p_{moved}": p - camera.eye,
        "p_{cam}": in_camera[:3],
        "p_{clip}": clip,
        "~w": clip[3],
        "p_{NDC}": ndc,
        "p_{pixel}": ((1 + ndc[0]) * width / 2, (1 - ndc[1]) * 360),
    }


def basis_symbols(b, c, v_in_b):
    b, c = np.array(b, float), np.array(c, float)
    c_from_b = np.linalg.solve(c.T, b.T)
    symbols = {}
    for index, name in enumerate("₁₂₃₄"[: len(b)]):
        symbols |= {f"b{name}": b[index], f"c{name}": c[index]}
        symbols |= {
            f"[b{name}]_{{C}}": c_from_b[:, index],
            f"[b{name}]_{{B}}": np.eye(len(b))[index],
        }
    return symbols | {
        **dict.fromkeys(("P", "P_{C←B}"), c_from_b),
        **dict(zip(("~s", "~t"), v_in_b, strict=False)),
        "P_{B←C}": np.linalg.solve(b.T, c.T),
        "B": b.T,
        "C": c.T,
        "I": np.eye(len(b)),
        "v": v_in_b @ b,
        "[v]_{B}": v_in_b,
        "[v]_{C}": np.linalg.solve(c.T, v_in_b @ b),
    }


def symbols_for(place, scene, display):
    if place[0] == "projection":
        axes = glm_model(app.Placement(rotation_deg=scene.basis_rotation_deg))[:3, :3]
        amounts, p = np.linalg.solve(axes, scene.probe), glm.dvec3(*scene.probe)
        names = zip(("u", "v", "w", "~a", "~b", "~c"), (*axes.T, *amounts), strict=True)
        return {
            "p": scene.probe,
            "~θ": np.arccos(glm.dot(glm.normalize(p), glm.dvec3(*axes[:, 0]))),
            **dict(names),
        }
    if place[0] == "two-bases":
        return basis_symbols(scene.bases.b, scene.bases.c, scene.bases.v_in_b)
    symbols = camera_symbols(
        scene, display.z_forward and place in (("frame", "handedness"), ("frame", ""))
    )
    names = dict(zip("xyz", display.notation, strict=True)) | {"f": "g" if display.gaze else "f"}
    return {names.get(name, name): value for name, value in symbols.items()}
