"""What has been released stays. `released.json` lists it; an entry there is never taken out.

After adding a public name, run the tests with UPDATE_RELEASED=1 to add it to the list.
"""

import inspect
import json
import os
import re
from pathlib import Path

import pytest
from PIL import Image

import app
from app.cli.main import COMMANDS
from tests.support import printed, pyrr_view

RELEASED = Path(__file__).parent.parent / "data" / "released.json"
VIEW = printed(pyrr_view((3, 2, 4), (0, 1, 0), (0, 1, 0)))
LENS = printed(app.perspective(60, 1.5, 1, 20))
CAMERA_FILE = {
    "camera_angle_x": 1,
    "frames": [{"transform_matrix": app.Camera().world_from_view.tolist()}],
}


def parameters(function):
    """Callers may rely on the place, the name and the default of each."""
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = place if each.kind is each.POSITIONAL_OR_KEYWORD else "keyword"
        is_plain = isinstance(each.default, str | float | int | tuple | None)
        default = "" if each.default is each.empty else f"={each.default if is_plain else '…'}"
        if each.kind is not each.VAR_KEYWORD:
            yield f"{where} {each.name}{default}"


def attributes(value):
    for name in dir(value):
        if not name.startswith("_") or name.startswith("_repr_"):
            yield f".{name}"
            if inspect.ismethod(method := getattr(value, name)):
                yield from (f".{name} {each}" for each in parameters(method))


def keys(document, path=""):
    if isinstance(document, dict):
        for key, value in document.items():
            yield f"{path}{key}"
            yield from keys(value, f"{path}{key}.")
    elif isinstance(document, list):
        for item in document:
            yield from keys(item, path)


@pytest.fixture
def surface(cli, tmp_path):
    (tmp_path / "transforms.json").write_text(json.dumps(CAMERA_FILE))
    found = app.diagnose(VIEW, app.Camera(eye=(3, 2, 5)), projection=LENS, point=(1, 0, 0))
    results = {
        "explain": app.explain(app.Scene(point=(1, 0, 0))),
        "change_basis": app.change_basis([(1, 0), (0, 1)], [(2, 1), (1, 1)], (1, 2)),
        "convert": app.convert(app.Camera(), "opencv"),
        "check_look_at": app.check_look_at(lambda *pose: -pyrr_view(*pose)),
        "diagnose": found,
        "check_perspective": app.check_perspective(lambda *lens: -app.perspective(*lens)),
        "exercise": app.exercise("view"),
    }
    objects = results | {
        "diagnose reading": found.readings[0],
        "diagnose lens": found.lenses[0],
        "diagnose trace": found.trace,
        "load_cameras": app.load_cameras(tmp_path),
        "exercise mark": app.exercise("eye").mark("1 2 3"),
        "Mesh": app.Mesh([(0, 0, 0)]),
        "Observer": app.Observer((1, 1, 1), (0, 0, 0)),
        "Scene.bases": app.Scene().bases,
        "Scene.case": app.Scene().case,
    }
    for name in ("Camera", "DegenerateCamera", "Display", "Layers", "Placement", "Scene", "Teapot"):
        objects[name] = getattr(app, name)(*["why"] * (name == "DegenerateCamera"))
    listed = {"app": app.__all__, "commands": COMMANDS}
    for name, value in objects.items():
        listed[f"attributes of {name}"] = set(attributes(value)) - set(attributes(ValueError()))
    callables = {name: getattr(app, name) for name in app.__all__ if not name.endswith("Error")}
    callables |= {name: type(objects[name]) for name in ("Scene.bases", "Scene.case")}
    listed |= {f"parameters of {name}": parameters(each) for name, each in callables.items()}
    listed |= {f"JSON of {name}": keys(result.as_json()) for name, result in results.items()}
    for command in ("", *COMMANDS):
        usage = cli(*command.split(), "--help").out
        listed[f"flags of {command or 'the window'}"] = re.findall(
            r"(?<![\w-])--?[a-z][a-z-]*", usage
        )
    return {name: sorted(set(items)) for name, items in listed.items()}


def test_nothing_released_is_gone_and_nothing_public_is_unlisted(surface):
    released = json.loads(RELEASED.read_text(encoding="utf-8"))
    gone = {name: set(items) - set(surface.get(name, ())) for name, items in released.items()}
    assert {name: items for name, items in gone.items() if items} == {}
    if os.environ.get("UPDATE_RELEASED"):
        lines = (f"{json.dumps(name)}: {json.dumps(items)}" for name, items in surface.items())
        RELEASED.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    assert json.loads(RELEASED.read_text(encoding="utf-8")) == surface


def test_the_released_options_of_export(tmp_path):
    done, figures = [], []
    options = {"view": "observer", "size": (32, 18), "display": app.Display(), "matrix": True}

    def rasterise(figure):
        figures.append(figure)
        return Image.new("RGB", figure.size)

    app.export(
        app.Scene(),
        tmp_path / "a.gif",
        **options,
        transparent=False,
        progress=done.append,
        rasterise=rasterise,
    )
    assert (done[-1], figures[0].size) == (1, (32, 18))
