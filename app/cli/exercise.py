"""`lookat-lab exercise`: prints a problem, or marks an answer to it."""

import textwrap
from argparse import ArgumentParser, Namespace

from app.cli.diagnose import text_of
from app.equations.plain import as_text
from app.files.text import format_json
from app.maths.errors import InputError
from app.practice.problem import KINDS, exercise

EXAMPLES = """
  lookat-lab exercise --kind view --seed 7
  lookat-lab exercise --kind view --seed 7 --hints 2
  echo "1, -2/3, sqrt(2)" | lookat-lab exercise --kind point --seed 7 --answer -

With --answer, the exit status is 0 if it is right, 1 if it is wrong, and 2 if it cannot be read.
"""


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--kind", choices=KINDS, required=True, metavar="KIND", help=", ".join(KINDS))
    add("--seed", type=int, default=1, metavar="N", help="which problem of that kind (default: 1)")
    add("--answer", metavar="TEXT_FILE", help="an answer to mark, or - for standard input")
    add("--hints", type=int, default=0, metavar="N", help="print that many hints")
    add("--solution", action="store_true", help="print the worked solution")
    add("--json", action="store_true", help="print JSON, which includes the solution")


def run(args: Namespace) -> int:
    if args.hints < 0:
        raise InputError(f"--hints must not be negative, not {args.hints}")
    problem = exercise(args.kind, args.seed)
    mark = None if args.answer is None else problem.mark(text_of(args.answer))
    if args.json:
        marking = {name: getattr(mark, name) for name in ("correct", "fault", "feedback") if mark}
        print(format_json(problem.as_json() | marking))
    else:
        print(textwrap.fill(mark.feedback, 88, break_on_hyphens=False) if mark else problem)
        if args.solution or args.hints:
            print("\n" + as_text([problem.worked(None if args.solution else args.hints)]))
    return 1 if mark and not mark.correct else 0
