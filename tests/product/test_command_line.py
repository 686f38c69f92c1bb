"""The program as a whole, in processes of its own."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import app
from app.cli.main import COMMANDS

ROOT = Path(__file__).parents[2]
NO_SCREEN = {"DISPLAY": "", "WAYLAND_DISPLAY": ""}
NO_DRIVER = NO_SCREEN | {"__EGL_VENDOR_LIBRARY_FILENAMES": "/no/such/driver.json"}


def python(*words, cwd=ROOT, **env):
    command = [sys.executable, *map(str, words)]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", cwd=cwd, env=os.environ | env
    )


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_examples(cli, command):
    done = cli(*filter(None, [command]), "--help")
    assert (done.status, f"examples:\n  lookat-lab {command}".rstrip() in done.out) == (0, True)


def test_version(cli):
    assert cli("--version").out == f"lookat-lab {app.__version__}\n"


def test_every_public_name_exists():
    assert all(getattr(app, name).__name__ == name for name in app.__all__)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--eye 1,2", "three numbers"),
        ("--eye nan,0,0", "finite"),
        ("--fov 180", "field of view"),
        ("--near -1", "near"),
        ("--near 9 --far 3", "far"),
        ("--aspect 4:0", "aspect"),
        ("--preset teacup", "tilted-up"),
        ("--camera-index 1", "--camera"),
        ("missing.obj", "no such file"),
    ],
)
def test_bad_options_exit_with_2(cli, words, cause):
    done = cli("explain", *words.split())
    assert (done.status, done.out, cause in done.err) == (2, "", True)


def test_a_misspelt_command_is_told_the_right_ones(cli):
    done = cli("rendr", "-o", "a.png")
    assert (done.status, "The commands are render, " in done.err) == (2, True)


def test_what_needs_no_opengl_loads_none(tmp_path):
    program = (
        "import sys, app; app.explain().as_json(); app.diagnose(app.Camera().view_from_world);"
        f"app.export(app.Scene(), {str(tmp_path / 'a.svg')!r});"
        "print({'moderngl', 'glfw', 'imgui_bundle', 'trimesh'} & set(sys.modules))"
    )
    assert python("-c", program).stdout == "set()\n"


@pytest.mark.parametrize(
    ("words", "env", "advice"),
    [
        ("", NO_SCREEN, "render -o"),
        ("", NO_SCREEN | {"DISPLAY": "not a display"}, "render -o"),
        ("render -o a.png", NO_DRIVER, "libegl1"),
    ],
)
def test_a_machine_with_no_display_or_driver_is_told_what_to_do(tmp_path, words, env, advice):
    done = python("-m", "app", *words.split(), cwd=tmp_path, PYTHONPATH=str(ROOT), **env)
    assert (done.returncode, advice in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_maths_glyphs_survive_a_legacy_code_page():
    assert "‖f‖" in python("-m", "app", "explain", PYTHONIOENCODING="cp1252").stdout


def test_a_wheel_carries_its_shaders_and_assets(tmp_path):
    assert python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path).returncode == 0
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    program = "import app; app.render(size=(64, 64)); print(app.__file__)"
    assert python("-c", program, cwd=tmp_path / "site").stdout.startswith(str(tmp_path))
