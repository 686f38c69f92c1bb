"""Oracles and inputs that several test modules share. None of it uses the code under test."""

import numpy as np
import pyrr
from hypothesis import assume
from hypothesis import strategies as st


def pyrr_view(eye, target, up):
    return pyrr.matrix44.create_look_at(eye, target, up, dtype=float).T


def pyrr_clip_from_world(camera):
    lens = (camera.fov_y_deg, camera.aspect, camera.near, camera.far)
    projection = pyrr.matrix44.create_perspective_projection(*lens, dtype=float).T
    return projection @ pyrr_view(camera.eye, camera.target, camera.up)


def pyrr_pixel(camera, point, size):
    """From the top left corner of the image."""
    x, y, _, w = pyrr_clip_from_world(camera) @ [*point, 1]
    return np.array([(1 + x / w) * size[0] / 2, (1 - y / w) * size[1] / 2])


def sine_between(a, b):
    return np.linalg.norm(np.cross(a, b)) / np.linalg.norm(a) / np.linalg.norm(b)


def seeded_poses(count, seed=0):
    random = np.random.default_rng(seed)
    while count:
        eye, target, up = random.uniform(-10, 10, (3, 3))
        if sine_between(up, target - eye) > 0.2:
            count -= 1
            yield eye, target, up


vectors = st.tuples(*[st.integers(-1000, 1000).map(lambda n: n / 100)] * 3).map(np.array)


@st.composite
def poses(draw):
    eye, target, up = draw(vectors), draw(vectors), draw(vectors)
    assume(np.linalg.norm(target - eye) > 0.5 and up.any())
    assume(sine_between(up, target - eye) > 0.05)
    return eye, target, up


def typed(vector):
    """As on the command line."""
    return ",".join(map(str, vector))


def printed(matrix, decimals=8):
    return "\n".join(" ".join(f"{value:.{decimals}f}" for value in row) for row in matrix)


def ink(image):
    """How far each pixel is from the colour of the top left one."""
    pixels = np.asarray(image.convert("RGB"), int)
    return abs(pixels - pixels[0, 0]).max(axis=2)


def centre_of(weights):
    rows, columns = np.indices(weights.shape) + 0.5
    return np.array([(columns * weights).sum(), (rows * weights).sum()]) / weights.sum()
