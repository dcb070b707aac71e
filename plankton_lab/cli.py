"""The `plankton-lab` command."""

import argparse
import contextlib
import io
import math
import signal
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import __version__
from .workbook.notebooks import copy_labs
from .workbook.server import open_jupyterlab

# The grader is imported only by the commands that use it, so that `start` stays quick.
if TYPE_CHECKING:
    from .grading.running.watchdog import Limits


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old Windows console lacks many characters
    options = _parser().parse_args(arguments)
    try:
        return options.run(options)
    except ValueError as error:
        print(f"plankton-lab: {error}", file=sys.stderr)
    except OSError as error:
        cure = "Check the path, that you may write there, and that no program has the file open."
        print(f"plankton-lab: {error}. {cure}", file=sys.stderr)
    except KeyboardInterrupt:
        print("plankton-lab: stopped. Run the same command to carry on.", file=sys.stderr)
        return 130
    return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="plankton-lab", description="A workbook on plankton ecosystem modelling."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    start = commands.add_parser("start", help="copy the labs that are missing, and open them")
    start.add_argument(
        "folder", metavar="FOLDER", type=_path, nargs="?", default="~/plankton-labs",
        help="where your work is kept (default: plankton-labs in your home folder)",
    )  # fmt: skip
    start.add_argument("--no-browser", action="store_true", help="only print the address")
    start.add_argument("--port", metavar="N", type=int, help="the port to serve on")
    start.set_defaults(run=_start)

    copy = commands.add_parser("copy", help="write the labs as notebooks, overwriting nothing")
    copy.add_argument("folder", metavar="FOLDER", type=_path)
    copy.add_argument("--solutions", action="store_true", help="with their solutions")
    copy.set_defaults(run=_copy)

    check = commands.add_parser("check", help="the score that the grader will give your notebook")
    check.add_argument("notebooks", metavar="NOTEBOOK", type=_path, nargs="+")
    _add_marking_course(check)
    _add_limits(check)
    check.set_defaults(run=_check)
    _add_instructors_commands(commands)
    return parser


def _add_instructors_commands(commands: Any) -> None:
    bundle = commands.add_parser(
        "bundle", help="write a zip of labs to hand out, without solutions"
    )
    bundle.add_argument("zip", metavar="ZIP", type=_path)
    bundle.set_defaults(run=_bundle)

    nbgrader = commands.add_parser(
        "nbgrader", help="write labs as the source of an nbgrader course"
    )
    nbgrader.add_argument("folder", metavar="FOLDER", type=_path)
    nbgrader.set_defaults(run=_nbgrader)
    for command in (bundle, nbgrader):
        command.add_argument("labs", metavar="LAB", nargs="*", help="such as 02 (default: all)")

    grade = commands.add_parser("grade", help="mark a class")
    grade.add_argument("handins", metavar="HANDINS", type=_path, help="a zip or a folder")
    grade.add_argument(
        "--out", metavar="FOLDER", type=_path, required=True,
        help="for marks, feedback and the report; use the same one when you grade again",
    )  # fmt: skip
    grade.add_argument(
        "--gradebook", metavar="CSV", type=_path, help="a platform's export, to fill in"
    )
    grade.add_argument(
        "--column", metavar="[LAB=]HEADING", action="append", default=[],
        help="the gradebook's column for a lab, if its heading does not tell; may be repeated",
    )  # fmt: skip
    grade.add_argument(
        "--auto-only",
        action="store_true",
        help="leave written answers out of the gradebook's marks",
    )
    grade.add_argument(
        "--encoding", metavar="NAME", help="of CSV files not in UTF-8, such as cp1250"
    )
    grade.add_argument(
        "--jobs", metavar="N", type=_positive, help="hand-ins at once (default: all cores)"
    )
    _add_marking_course(grade)
    _add_limits(grade)
    grade.set_defaults(run=_grade)


def _add_marking_course(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--course",
        metavar="COURSE",
        type=_path,
        help="the folder of your own labs and their checks",
    )


def _add_limits(command: argparse.ArgumentParser) -> None:
    limits = command.add_argument_group("limits on each notebook")
    for flag, meaning in [
        ("--cell-seconds", "time for one statement of a cell, or for one check (default: 20)"),
        ("--total-seconds", "time in all (default: 300)"),
        ("--memory-mb", "memory (default: 2048)"),
    ]:
        limits.add_argument(flag, metavar="N", type=_positive, help=meaning)


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give a number above 0, not {text!r}")


def _path(text: str) -> Path:
    return Path(text).expanduser().resolve()


def _start(options: argparse.Namespace) -> int:
    if options.port is not None and not 0 <= options.port <= 65535:
        raise ValueError(f"There is no port {options.port}. Try --port 8890.")
    written, kept = copy_labs(options.folder)
    print(f"Your labs are in {options.folder} ({len(written)} new, {len(kept)} as you left them).")
    print("Leave this window open while you work. To stop, press Ctrl-C twice.", flush=True)
    return open_jupyterlab(min(written + kept), browser=not options.no_browser, port=options.port)


def _copy(options: argparse.Namespace) -> int:
    written, kept = copy_labs(options.folder, solutions=options.solutions)
    print(f"Wrote {len(written)} labs to {options.folder}.")
    if kept:
        print(f"Left {len(kept)} that were already there. For fresh copies, name another folder.")
    return 0


def _limits(options: argparse.Namespace) -> "Limits":
    from .grading.running.watchdog import Limits

    if options.memory_mb and options.memory_mb < 400:
        raise ValueError("Python and the library need room too. Give --memory-mb 400 or more.")
    given = {name: getattr(options, name) for name in vars(Limits())}
    return Limits(**{name: value for name, value in given.items() if value})


def _check(options: argparse.Namespace) -> int:
    from .grading.check import check_notebooks
    from .workbook.course import open_course

    course = options.course and open_course(options.course)
    with _tidy_on_termination():
        return check_notebooks(options.notebooks, _limits(options), course)


def _grade(options: argparse.Namespace) -> int:
    from .grading.batch import grade_class
    from .workbook.course import open_course

    course = open_course(options.course)
    if options.gradebook == options.out / "gradebook.csv":
        raise ValueError(f"The filled gradebook will be {options.gradebook}. Rename your export.")
    if not options.gradebook and (options.column or options.auto_only):
        raise ValueError("--column and --auto-only are about a gradebook. Add --gradebook CSV.")
    with _tidy_on_termination():
        return grade_class(
            options.handins,
            options.out,
            _limits(options),
            course=course,
            jobs=options.jobs and math.ceil(options.jobs),
            gradebook=options.gradebook,
            columns=options.column,
            auto_only=options.auto_only,
            encoding=options.encoding,
        )


def _bundle(options: argparse.Namespace) -> int:
    from .workbook.handout import write_bundle

    names = write_bundle(options.zip, options.labs)
    print(f"Wrote {options.zip}, with {', '.join(names)}.")
    return 0


def _nbgrader(options: argparse.Namespace) -> int:
    from .workbook.handout import write_nbgrader_course

    written, kept = write_nbgrader_course(options.folder, options.labs)
    print(f"Wrote {len(written)} labs, with their solutions, to {options.folder / 'source'}.")
    if kept:
        print(f"Left {len(kept)} that were already there.")
    print(f"In {options.folder}, go on with: nbgrader generate_assignment {(written + kept)[0]}")
    return 0


@contextlib.contextmanager
def _tidy_on_termination() -> Iterator[None]:
    """Treat a request to end like Ctrl-C, so that kernels and scratch folders are cleared away."""

    def interrupt(_: int, frame: Any) -> None:
        handler = signal.getsignal(signal.SIGINT)  # a running event loop has its own
        (handler if callable(handler) else signal.default_int_handler)(signal.SIGINT, frame)

    before = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
