"""`lookat-lab explain`: the derivation, with no OpenGL."""

from argparse import ArgumentParser, Namespace

from app.cli.options import add_lesson_options, add_point_option, add_scene_options, scene_from
from app.cli.report import add_format_options, show
from app.lessons.explain import explain

EXAMPLES = """
  lookat-lab explain --eye 3,2,4 --target 0,1,0 --up 0,1,0
  lookat-lab explain --preset worked-point --latex
  lookat-lab explain --eye 2,2,2 --direction -1,-1,-1 --notation uvw --exact --brief
  lookat-lab explain bunny.ply --point 0,0.1,0 --json
"""


def configure(parser: ArgumentParser) -> None:
    add_point_option(parser)
    add_lesson_options(parser)
    parser.add_argument("--brief", action="store_true", help="leave out the words and the proofs")
    add_format_options(parser)
    add_scene_options(parser)


def run(args: Namespace) -> int:
    scene, display = scene_from(args)
    notation = {name: getattr(display, name) for name in ("exact", "notation", "gaze")}
    show(explain(scene, lesson=args.lesson, page=args.page, brief=args.brief, **notation), args)
    return 0
