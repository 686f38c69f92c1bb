import itertools

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import app
from app.lessons.staging import Staging
from app.maths.clipping import clip_polygon, clip_segments, count_visible
from app.maths.lookat import derive
from app.maths.stages import rigid_stage, stage_matrix
from tests.support import poses, pyrr_view

HALF_TURN = ((0, 0, -5), (0, 0, 0), (0, 1, 0))
WORKED = app.Camera((3, 2, 4), (0, 1, 0), fov_y_deg=90, aspect=2, near=1, far=8)


@given(poses(), st.floats(0, 2), st.booleans())
@example(HALF_TURN, 1.5, False)
def test_the_motion_is_rigid_up_to_stage_2(pose, stage, rotate_first):
    rotation = rigid_stage(derive(*pose), stage, rotate_first)[:3, :3]
    assert_allclose(rotation @ rotation.T, np.eye(3), atol=1e-12)
    assert np.linalg.det(rotation) == pytest.approx(1)


@given(poses())
def test_the_whole_stages(pose):
    steps = derive(*pose)
    assert_allclose(rigid_stage(steps, 0), np.eye(4), atol=1e-15)
    assert_allclose(rigid_stage(steps, 1) @ [*pose[1], 1], [*(pose[1] - pose[0]), 1], atol=1e-12)
    assert_allclose(rigid_stage(steps, 2), pyrr_view(*pose), atol=1e-9)
    assert_allclose(rigid_stage(steps, 2 - 1e-9), pyrr_view(*pose), atol=1e-6)


def test_rotating_first_leaves_minus_eye_as_the_last_column():
    assert_allclose(rigid_stage(WORKED.derivation, 2, rotate_first=True)[:3, 3], (-3, -2, -4))


def test_at_stage_3_the_frustum_is_the_cube():
    world_from_view = np.linalg.inv(pyrr_view(WORKED.eye, WORKED.target, WORKED.up))
    applied = stage_matrix(WORKED.derivation, WORKED.clip_from_view, 3)
    staging = Staging(app.Scene(WORKED), rotate_first=False)
    for x, y, z in itertools.product((-1, 1), repeat=3):
        depth = 1 if z < 0 else 8
        corner = world_from_view @ (2 * x * depth, y * depth, -depth, 1)
        clip, drawn = applied @ corner, staging.shown_from_world(3) @ corner
        assert_allclose(clip[:3] / clip[3], (x, y, z))
        assert_allclose(drawn / drawn[3], staging.shown_from_ndc @ (x, y, z, 1))


@given(st.floats(2.001, 3), st.floats(-50, 50))
def test_what_is_kept_while_projecting_never_passes_through_infinity(stage, z):
    staging = Staging(app.Scene(WORKED), rotate_first=False)
    point = WORKED.world_from_view @ (1, 1, z, 1)
    is_kept = staging.clip_plane(stage) @ point >= 0
    assert not is_kept or (staging.shown_from_world(stage) @ point)[3] > 0.1
    assert is_kept or z > -1


def test_a_vertex_counts_under_every_plane_that_it_is_outside():
    vertices = np.array([(0, 0, -2), (0, 0, -0.5), (99, 99, -20), (-5, 0, -2)], float)
    counts = count_visible(vertices, np.eye(4), WORKED.clip_from_view)
    assert counts.inside == 1
    assert counts.outside == {"left": 1, "right": 1, "bottom": 0, "top": 1, "near": 1, "far": 1}


def test_clipping_by_hand():
    segments = np.array([[(-3, 0, 0, 1), (3, 0, 0, 1)], [(0.5, 3, 0, 1), (3, 0.5, 0, 1)]], float)
    inside, kept = clip_segments(segments)
    assert kept.tolist() == [True, False]
    assert_allclose(inside[0, :, 0], (-1, 1))
    triangle = np.array([(0, 0, 0, 1), (2, 0, 0, 1), (0, 1, 0, 1)], float)
    assert sorted(clip_polygon(triangle)[:, :2].tolist()) == [[0, 0], [0, 1], [1, 0], [1, 0.5]]
