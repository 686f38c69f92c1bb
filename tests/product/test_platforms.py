"""What differs on Windows and macOS, as far as it can be made to happen on any system."""

import errno
import io
import json
import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyglm import glm

import app
from app.cli import streams
from app.gpu import advice
from tests.support import pyrr_pixel
from tests.x11 import ROOT

CAMERA = app.Camera((3, 2, 4), (0.5, 1, -1), (0.2, 1, 0), 50, 4 / 3, 0.5, 40)


@pytest.mark.parametrize(
    "words", ["explain --exact --point 1,2,3", "basis --to 2,1;-1,1", "convert --to opencv"]
)
def test_a_pipe_with_a_legacy_code_page_gets_plain_text(words, monkeypatch):
    monkeypatch.setattr(streams, "_encoding_of_pipes", lambda: "cp437")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe := io.BytesIO()))
    from app.cli.main import main

    assert main(words.split()) == 0
    text = pipe.getvalue().decode("ascii")
    assert ("-" in text, "\\u" in text) == (True, False)


def test_every_report_prints_to_a_stream_that_lacks_its_glyphs(monkeypatch):
    reports = [
        app.explain(app.Scene()),
        app.diagnose(CAMERA.view_from_world.T, CAMERA),
        app.convert(CAMERA, "opencv"),
        app.exercise("view", 1),
        app.check_look_at(lambda eye, target, up: -app.look_at(eye, target, up)),
    ]
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe := io.BytesIO(), "cp1252"))
    print(*reports, flush=True)
    assert b"(4, -3.5, -9)" in pipe.getvalue()
    assert "(4, −3.5, −9)" in repr(reports[0])


def test_a_reader_that_has_left_is_no_failure_on_windows(monkeypatch, tmp_path):
    def write(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "out").open("w") as file:
        stream = streams.SafeStream(SimpleNamespace(write=write, fileno=file.fileno))
        monkeypatch.setattr(sys, "platform", "win32")
        stream.write("more")
    assert stream.failure == ""


def test_a_file_that_is_open_elsewhere_is_named_as_such_and_kept(monkeypatch, tmp_path):
    def deny(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    app.save_scene(path := tmp_path / "a.json", app.Scene(title="old"))
    with monkeypatch.context() as patch, pytest.raises(app.InputError, match="another program"):
        patch.setattr(sys, "platform", "win32")
        patch.setattr(type(path), "replace", deny)
        app.save_scene(path, app.Scene(title="new"))
    assert (app.load_scene(path)[0].title, list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.parametrize(
    ("system", "release", "driver", "libraries"),
    [
        ("win32", {}, "NVIDIA", "Visual C++"),
        ("darwin", {}, "macOS", "macOS 14"),
        ("linux", {"ID": "linuxmint", "ID_LIKE": "ubuntu debian"}, "apt install", "apt install"),
        ("linux", {"ID": "fedora"}, "dnf install", "dnf install"),
        ("linux", {"ID": "nixos"}, "package manager", "package manager"),
    ],
)
def test_advice_is_for_the_users_own_system(monkeypatch, system, release, driver, libraries):
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr("platform.freedesktop_os_release", lambda: release)
    said = (advice.for_driver(), advice.for_libraries())
    assert (driver in said[0], libraries in said[1]) == (True, True)
    assert ("apt" in said[0]) == ("apt" in driver)


@pytest.mark.skipif(sys.platform != "linux", reason="Wayland is Linux's")
def test_wayland_with_no_xwayland_is_told_so():
    env = os.environ | {"WAYLAND_DISPLAY": "none", "DISPLAY": ""}
    done = subprocess.run([sys.executable, "-m", "app"], cwd=ROOT, env=env, capture_output=True)
    assert (done.returncode, b"XWayland" in done.stderr) == (2, True)


GUEST = """
import sys, moderngl, app
own = moderngl.create_standalone_context(**{"backend": "egl"} if sys.platform == "linux" else {})
target = own.simple_framebuffer((1, 1))
app.render(app.Scene(), size=(64, 64))
target.clear(1, 0, 1)
print(list(target.read()), moderngl.get_context() is own, own.error)
"""


def test_render_leaves_the_callers_context_current():
    done = subprocess.run([sys.executable, "-c", GUEST], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.strip() == "[255, 0, 255] True GL_NO_ERROR"


def test_pytorch3ds_text_gives_its_arguments():
    names, point = {}, np.array([1.0, 0.3, 0.2])
    exec(app.convert(CAMERA, "pytorch3d", (640, 480)).text(), names)
    x, y, z = point @ names["R"][0] + names["T"][0]
    pixel = names["principal_point"][0] - names["focal_length"][0] * (x / z, y / z)
    assert_allclose(pixel, pyrr_pixel(CAMERA, point, (640, 480)))
    assert_allclose(names["K"][:, 2], (320, 240, 1))


def test_threejs_gets_the_lens_that_it_makes_its_projection_from():
    lines = app.convert(CAMERA, "threejs").text().splitlines()
    given = dict(
        line[7:-1].split(" = ") for line in lines if line.startswith("camera.") and "=" in line
    )
    lens = [float(given[name]) for name in ("fov", "aspect", "near", "far")]
    assert_allclose(lens, (50, 4 / 3, 0.5, 40))


def test_blender_gets_a_matrix_of_its_own_and_the_lens(monkeypatch):
    camera = SimpleNamespace(data=SimpleNamespace())
    scene = SimpleNamespace(camera=camera, render=SimpleNamespace(resolution_y=1080))
    monkeypatch.setitem(sys.modules, "bpy", SimpleNamespace(context=SimpleNamespace(scene=scene)))
    monkeypatch.setitem(sys.modules, "mathutils", SimpleNamespace(Matrix=tuple))
    exec(app.convert(CAMERA, "blender").text(), {})
    assert type(camera.matrix_world) is tuple
    assert_allclose(np.array(camera.matrix_world)[:3, 3], CAMERA.eye)
    assert_allclose([camera.data.angle_y, scene.render.resolution_x], [np.radians(50), 1440])


def test_gltf_gets_no_negative_near_and_the_same_picture():
    camera = app.Camera((3, 2, 4), (0, 0, 0), near=-1, far=9, aspect=1, ortho_height=4)
    file = json.loads(app.convert(camera, "gltf").text())
    lens, pose = file["cameras"][0]["orthographic"], glm.mat4(*file["nodes"][0]["matrix"])
    theirs = glm.ortho(-2, 2, -2, 2, lens["znear"], lens["zfar"]) * glm.inverse(pose)
    ours = glm.ortho(-2, 2, -2, 2, -1, 9) * glm.lookAt((3, 2, 4), (0, 0, 0), (0, 1, 0))
    assert lens["znear"] >= 0
    assert_allclose(theirs, ours, atol=1e-6)
