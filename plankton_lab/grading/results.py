"""Makes all that the output folder shows from two things in it: the stored class and marks.csv."""

import hashlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from .marks import record
from .marks.grades import Grade, graded, grades_table, in_marking_order, listed
from .marks.items import Item
from .marks.journal import Journal
from .marks.record import GradedClass
from .marks.store import MarksFile
from .pages.write import class_pages, class_report
from .platforms.uploads import Upload, feedback_zips, filled_gradebook
from .text import ChangedMeanwhile, bytes_of, write_atomically

_MADE_FROM = "data/made-from.txt"


@dataclass
class Results:
    """`uploads` says what each file for the platform holds."""

    grades: list[Grade]
    messages: list[str] = field(default_factory=list)
    uploads: dict[str, str] = field(default_factory=dict)
    needs_mending: bool = False
    is_whole: bool = True

    @property
    def unmarked(self) -> int:
        return sum(item.score is None for grade in self.grades for item in grade.written)

    @property
    def files(self) -> dict[str, str]:
        flagged = sum(bool(grade.flags) for grade in self.grades)
        return {
            "report.html": f"results by exercise, commonest mistakes, {flagged} flagged hand-in(s)",
            "written.html": "the written answers"
            + f", of which {self.unmarked} still need a mark" * bool(self.unmarked),
            "marks.csv": "your marks and comments, which a spreadsheet can edit too",
            "grades.csv": "the scores",
            "feedback/": "a page for each student",
            **self.uploads,
        }

    def print_files(self, out: Path) -> None:
        print(f"In {out}:")
        for name, meaning in self.files.items():
            print(f"  {name:<{max(map(len, self.files))}}  {meaning}")
        if self.unmarked:
            print(f'To mark the written answers: plankton-lab mark "{out}"')

    def print_messages(self) -> None:
        for message in self.messages:
            print(f"plankton-lab: {message}", file=sys.stderr)

    @contextmanager
    def writing(self, name: str) -> Iterator[None]:
        """A file that another program holds must not keep back the rest."""
        try:
            yield
        except (PermissionError, ChangedMeanwhile):
            self.needs_mending, self.is_whole = True, False
            self.messages.append(
                f"{name} is OUT OF DATE, because it could not be written. Close it in any other "
                "program, and do this again."
            )


def bring_up_to_date(
    out: Path, found: GradedClass, earlier: GradedClass | None = None, remarks: Sequence[str] = ()
) -> Results:
    """Write grades.csv, the pages and the platform's files. `earlier` is what `found` replaces."""
    results = Results(grades := graded(found))
    items = in_marking_order(grades)
    marks = MarksFile(out / "marks.csv", found.encoding)
    marks.read_into(items, _with_new_pictures(items, earlier) if earlier else ())
    with results.writing("marks.csv"):
        marks.save()
    results.messages += [*remarks, *marks.warnings, *marks.faults(items), *_doubts(out, items)]
    results.messages += _reworded_rubrics(items, found, earlier) if earlier else []
    results.needs_mending |= any(item.problem for item in items)
    with results.writing("grades.csv"):
        write_atomically(out / "grades.csv", grades_table(grades).as_bytes())
    for name, page in class_pages(out, found, grades):
        with results.writing(name):
            write_atomically(out / name, page)
    _write_uploads(out, found, results)
    with results.writing("report.html"):
        write_atomically(out / "report.html", class_report(found, grades, results.messages))
    write_atomically(out / _MADE_FROM, _digest(out, marks.as_saved) if results.is_whole else "")
    return results


def is_up_to_date(out: Path) -> bool:
    return bytes_of(out / _MADE_FROM) == _digest(out, bytes_of(out / "marks.csv")).encode()


def _digest(out: Path, marks: bytes) -> str:
    return hashlib.sha256(bytes_of(out / record.FILE) + marks).hexdigest()


def _write_uploads(out: Path, found: GradedClass, results: Results) -> None:
    def write(upload: Upload) -> None:
        results.messages += upload.messages
        results.needs_mending |= upload.needs_mending
        if upload.content:
            with results.writing(upload.name):
                write_atomically(out / upload.name, upload.content)
                results.uploads[upload.name] = upload.holds

    write(filled_gradebook(out, found, results.grades))
    for upload in feedback_zips(out, found, results.grades):
        write(upload)


def _doubts(out: Path, items: Sequence[Item]) -> Iterator[str]:
    def named(some: Sequence[Item]) -> str:
        return listed([f"{item.name} of {item.student}" for item in some])

    if lost := list(filter(Journal(out).missing, items)):
        yield (
            f"marks.csv lacks {len(lost)} entries made on the marking page ({named(lost)}). "
            "A spreadsheet may have saved an older copy. `plankton-lab mark` can put them back."
        )
    if changed := [item for item in items if item.recheck]:
        yield (
            f"{len(changed)} answer(s) have changed since you marked them, and still have the old "
            f"mark ({named(changed)})."
        )
    if typed := [item for item in items if item.overrides_ticks]:
        yield f"{len(typed)} typed mark(s) differ from their ticks, and count ({named(typed)})."


def _with_new_pictures(items: Sequence[Item], earlier: GradedClass) -> set[str]:
    """A row's key knows only the words of its answer."""
    before = {(*w.key, name): text for w in earlier.work for name, text in w.illustrated.items()}
    return {
        item.digest
        for item in items
        if (old := before.get((item.owner, item.lab, item.name)))
        and old.split() != item.illustrated.split()
    }


def _reworded_rubrics(items: Sequence[Item], now: GradedClass, before: GradedClass) -> list[str]:
    ticked = {(item.lab, item.name) for item in items if item.ticks and item.lab in before.labs}
    return [
        f"The rubric of {label} has changed since you ticked its lines. Ticks go by a line's "
        "number, so see that each still means what it did."
        for lab, label in sorted(ticked)
        if (old := before.labs[lab].questions.get(label))
        and old.rubric != now.labs[lab].questions[label].rubric
    ]
