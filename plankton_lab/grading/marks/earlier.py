"""Grading into a folder that already holds a class. Nobody leaves it unless that is asked for."""

from collections.abc import Sequence
from pathlib import Path

from ..intake.collect import HandIn
from . import record
from .grades import listed
from .record import GradedClass, Work
from .tables import inert, plain, read_table


def keep_earlier(found: GradedClass, earlier: GradedClass, drop_missing: bool) -> list[str]:
    """Add to `found` the earlier hand-ins that no new one replaces, and say which."""
    found.export = found.export or earlier.export
    found.encoding = found.encoding or earlier.encoding
    new, owners = {work.key: work for work in found.work}, {work.key[0] for work in found.work}
    missing = [
        work
        for work in earlier.work
        # What could not be read last time is replaced by whatever that student sends next.
        if work.key not in new and (work.handin.lab_name or work.key[0] not in owners)
    ]
    if drop_missing:
        return [f"{_counted(missing)} from an earlier run are dropped."] * bool(missing)
    later = [
        work
        for work in earlier.work
        if work.key in new and work.handin.owner.order > new[work.key].handin.owner.order
    ]
    kept = new | {work.key: work for work in missing + later}
    found.work = sorted(
        kept.values(), key=lambda w: (not w.key[1], w.key[1], w.handin.student.casefold())
    )
    found.labs = {w.key[1]: earlier.labs[w.key[1]] for w in missing if w.key[1]} | found.labs
    found.lab_names = sorted({*found.lab_names, *found.labs})
    cure = "To count only the hand-ins given now, add --drop-missing."
    return [
        *[f"{_counted(missing)} from an earlier run are kept. {cure}"] * bool(missing),
        *[f"{_counted(later)} are later attempts than those given now, and stay. {cure}"]
        * bool(later),
    ]


def _counted(some: Sequence[Work]) -> str:
    return f"{len(some)} hand-in(s) ({listed([work.handin.student for work in some])})"


def require_nobody_lost(out: Path, handins: Sequence[HandIn]) -> None:
    """An earlier release kept only a class's scores, from which its results cannot be remade."""
    if (out / record.FILE).exists() or not (out / "grades.csv").is_file():
        return
    columns = ["student", "lab", "file"]
    try:
        table = read_table(out / "grades.csv", lambda row: row[:3] == columns, "its columns")
    except ValueError:
        return  # it is not one of ours
    here = {(h.lab_name, plain(inert(text))) for h in handins for text in (h.student, h.file)}
    rows = [row[:3] for row in table.rows if row is not table.header and len(row) > 3 and row[1]]
    if lost := [
        student
        for student, lab, file in rows
        if here.isdisjoint((lab, plain(text)) for text in (student, file))
    ]:
        raise ValueError(
            f"{out} has results for {len(lost)} hand-in(s) that are not among these "
            f"({listed(lost)}), and does not hold what is needed to keep them. Grade the whole "
            "class into it once; after that, late work can be added alone. Or add --drop-missing. "
            "Nothing was changed."
        )
