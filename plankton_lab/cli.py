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
from .workbook.course import HANDED_OUT, OURS, open_course
from .workbook.notebooks import Copied, copy_labs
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
    _add_serving(start)
    start.set_defaults(run=_start)

    copy = commands.add_parser("copy", help="write the labs as notebooks, and keep all your work")
    copy.add_argument("folder", metavar="FOLDER", type=_path)
    copy.add_argument("--solutions", action="store_true", help="with their solutions")
    _add_course(copy)
    copy.set_defaults(run=_copy)

    check = commands.add_parser("check", help="the score that the grader will give your notebook")
    check.add_argument("notebooks", metavar="NOTEBOOK", type=_path, nargs="+")
    _add_course(check)
    _add_limits(check)
    check.set_defaults(run=_check)
    _add_instructors_commands(commands)
    _add_authors_commands(commands)
    return parser


def _add_instructors_commands(commands: Any) -> None:
    bundle = commands.add_parser("bundle", help="write a zip of labs to hand out")
    bundle.add_argument("zip", metavar="ZIP", type=_path)
    bundle.add_argument(
        "--exam", action="store_true", help="without hints, checks or solutions in any form"
    )
    bundle.set_defaults(run=_bundle)

    nbgrader = commands.add_parser(
        "nbgrader", help="write labs as the source of an nbgrader course"
    )
    nbgrader.add_argument("folder", metavar="FOLDER", type=_path)
    nbgrader.set_defaults(run=_nbgrader)

    site = commands.add_parser("site", help="write the labs as a web site that needs no install")
    site.add_argument("folder", metavar="FOLDER", type=_path)
    site.add_argument(
        "--pyodide", metavar="FOLDER", type=_path,
        help="an unpacked Pyodide to put in the site, which then asks no other address for anything",
    )  # fmt: skip
    site.set_defaults(run=_site)
    for command in (bundle, nbgrader, site):
        _add_labs(command)
        _add_course(command)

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
        "--drop-missing", action="store_true",
        help="drop the hand-ins that were graded into FOLDER before, and are not in HANDINS",
    )  # fmt: skip
    grade.add_argument(
        "--jobs", metavar="N", type=_positive, help="hand-ins at once (default: all cores)"
    )
    _add_course(grade)
    _add_limits(grade)
    grade.set_defaults(run=_grade)

    mark = commands.add_parser("mark", help="mark a graded class's written answers in the browser")
    mark.add_argument("folder", metavar="FOLDER", type=_path, help="the --out of grade")
    _add_serving(mark)
    mark.set_defaults(run=_mark)


def _add_authors_commands(commands: Any) -> None:
    new = commands.add_parser("new", help="write a small working lab, to change into your own")
    new.add_argument("course", metavar="COURSE", type=_path, help="the folder of your labs")
    new.add_argument("lab", metavar="LAB", help="two digits and a word, such as 20_detritus")
    new.set_defaults(run=_new)

    verify = commands.add_parser("verify", help="find all that is unsound in your labs")
    verify.add_argument("course", metavar="COURSE", type=_path, help="the folder of your labs")
    _add_labs(verify)
    verify.add_argument(
        "--seeds", metavar="N", type=_positive,
        help="draws and waters to try each answer on (default: as many as take a moment)",
    )  # fmt: skip
    verify.set_defaults(run=_verify)


def _add_serving(command: argparse.ArgumentParser) -> None:
    command.add_argument("--no-browser", action="store_true", help="only print the address")
    command.add_argument("--port", metavar="N", type=int, help="the port to serve on")


def _add_labs(command: argparse.ArgumentParser) -> None:
    command.add_argument("labs", metavar="LAB", nargs="*", help="such as 02 (default: all)")


def _add_course(command: argparse.ArgumentParser) -> None:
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


def _port(options: argparse.Namespace) -> int | None:
    if options.port is not None and not 0 <= options.port <= 65535:
        raise ValueError(f"There is no port {options.port}. Try --port 8890.")
    return options.port


def _start(options: argparse.Namespace) -> int:
    port = _port(options)
    handed_out = (options.folder / HANDED_OUT).is_dir() and sorted(options.folder.glob("*.ipynb"))
    copied = copy_labs(options.folder, [] if handed_out else OURS.labs)
    print(f"Your labs are in {options.folder}.")
    _say_what_is_old(copied)
    first = min(handed_out or copied.new + copied.updated + copied.kept)
    return open_jupyterlab(first, browser=not options.no_browser, port=port)


def _copy(options: argparse.Namespace) -> int:
    from .workbook.handout import course_files, remember, require_sound, write_files

    labs = open_course(options.course).labs
    if options.course:
        require_sound(labs)
    copied = copy_labs(options.folder, labs, solutions=options.solutions)
    write_files(options.folder, course_files(labs))
    remember(labs)
    print(f"Wrote {len(copied.new)} labs to {options.folder}.")
    if copied.kept:
        print(f"Left {len(copied.kept)} that were already there.")
    _say_what_is_old(copied)
    return 0


def _say_what_is_old(copied: Copied) -> None:
    if copied.updated:
        print(f"Brought {len(copied.updated)} labs up to date, which you had not begun.")
    if copied.behind:
        print(
            f"Your work in {', '.join(path.name for path in copied.behind)} is on an earlier text, "
            "and is marked just the same. For a fresh copy beside one, rename it and run this again."
        )


def _new(options: argparse.Namespace) -> int:
    from .workbook.new import write_new_lab

    print("Wrote", *write_new_lab(options.course, options.lab), sep="\n  ")
    print(f'Change them, and after each change run: plankton-lab verify "{options.course}"')
    return 0


def _verify(options: argparse.Namespace) -> int:
    from .workbook.verify import Verifier

    faults = 0
    for lab in open_course(options.course).chosen(options.labs):
        found = [*map(str, Verifier(lab, options.seeds and math.ceil(options.seeds)).faults())]
        faults += len(found)
        verdict = f"{len(found)} fault{'s' * (len(found) > 1)}" if found else "sound"
        print(f"{lab.name}: {verdict}", *found, sep="\n  ", flush=True)
    return 1 if faults else 0


def _limits(options: argparse.Namespace) -> "Limits":
    from .grading.running.watchdog import Limits

    if options.memory_mb and options.memory_mb < 400:
        raise ValueError("Python and the library need room too. Give --memory-mb 400 or more.")
    given = {name: getattr(options, name) for name in vars(Limits())}
    return Limits(**{name: value for name, value in given.items() if value})


def _check(options: argparse.Namespace) -> int:
    from .grading.check import check_notebooks

    course = options.course and open_course(options.course)
    with _tidy_on_termination():
        return check_notebooks(options.notebooks, _limits(options), course)


def _grade(options: argparse.Namespace) -> int:
    from .grading.batch import grade_class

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
            drop_missing=options.drop_missing,
        )


def _mark(options: argparse.Namespace) -> int:
    from .grading.marking.server import mark_class

    with _tidy_on_termination():
        return mark_class(options.folder, browser=not options.no_browser, port=_port(options))


def _bundle(options: argparse.Namespace) -> int:
    from .workbook.handout import write_bundle

    labs = open_course(options.course).chosen(options.labs)
    write_bundle(options.zip, labs, exam=options.exam)
    print(f"Wrote {options.zip}, with {', '.join(lab.name for lab in labs)}.")
    if options.exam and labs[0].course is OURS:
        print("The package itself holds these labs' solutions. Set an exam from your own --course.")
    elif labs[0].course is not OURS and not options.exam:
        print("It is for practice: students can see its hints and solutions. If not, add --exam.")
    if labs[0].course is not OURS:
        print(f'Its checks were not tried. For that, run: plankton-lab verify "{options.course}"')
    return 0


def _site(options: argparse.Namespace) -> int:
    from .workbook.site.build import write_site

    labs = open_course(options.course).chosen(options.labs)
    print("Building the site...", flush=True)
    write_site(options.folder, labs, options.pyodide)
    print(f"Wrote {options.folder}. Put all of it on any web server. To try it here, run:")
    print(f'  python -m http.server --bind 127.0.0.1 --directory "{options.folder}"')
    return 0


def _nbgrader(options: argparse.Namespace) -> int:
    from .workbook.nbgrader import write_nbgrader_course

    labs = open_course(options.course).chosen(options.labs)
    written, kept = write_nbgrader_course(options.folder, labs)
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
