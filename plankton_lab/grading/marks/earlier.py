"""Grading into a folder that already holds a class. Nobody leaves it unless that is asked for."""

import dataclasses
from collections import defaultdict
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
    missing = _not_renamed(missing, found.work)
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


def _not_renamed(missing: list[Work], now: Sequence[Work]) -> list[Work]:
    """A namesake's arrival can change what a student is called. Their typed marks follow."""

    def facts(work: Work) -> str:
        outcome = work.outcome
        return repr(
            [work.handin.file, work.key[1], work.answers, outcome.code, outcome.personal_name]
        )

    heirs = defaultdict(list)
    for work in now:
        heirs[facts(work)].append(work.handin)
    # A platform's id is beyond doubt, and the members of a group share their file.
    renamed = [work for work in missing if not work.handin.owner.platform and heirs[facts(work)]]
    for work in renamed:
        for handin in heirs[facts(work)]:
            keys = tuple(sorted({*handin.owner.former_keys, work.key[0]}))
            handin.owner = dataclasses.replace(handin.owner, former_keys=keys)
    return [work for work in missing if work not in renamed]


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
    here |= {(h.lab_name, plain(key[1:])) for h in handins for key in h.owner.former_keys}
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
