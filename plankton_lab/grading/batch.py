"""`plankton-lab grade`: from a heap of hand-ins to marks, feedback and a report."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from ..workbook.course import OURS, Course, CourseLab
from .intake.collect import HandIn, collect
from .intake.examine import OTHER_COURSE
from .intake.labs import lab_cells
from .marks import record
from .marks.earlier import keep_earlier, require_nobody_lost
from .marks.store import MarksFile
from .platforms.gradebook import Gradebook
from .platforms.known import PLATFORMS
from .results import Results, bring_up_to_date
from .running import cache
from .running.kernel import InterruptedRun, Setting
from .running.plan import Plan
from .running.room import jobs_that_fit
from .running.runner import GRADED, GRADER_FAILED, Outcome, run_cells, run_plan, shared_setting
from .running.sandbox import why_no_sandbox
from .running.watchdog import Limits
from .text import write_atomically


def grade_class(
    source: Path,
    out: Path,
    limits: Limits,
    *,
    course: Course = OURS,
    jobs: int | None = None,
    gradebook: Path | None = None,
    columns: Sequence[str] = (),
    auto_only: bool = False,
    encoding: str | None = None,
    drop_missing: bool = False,
) -> int:
    """Write everything into `out`. The status is 1 if the instructor must mend something."""
    if out == source or out.is_file():
        raise ValueError("Give --out a folder of its own, such as --out marked.")
    # Whatever is going to be refused is refused before any work is done.
    MarksFile(out / "marks.csv", encoding)
    record.load(out)
    if gradebook:
        Gradebook(gradebook, [lab.name for lab in course.labs], columns, encoding)
    handins, strays = collect(source, out, course, PLATFORMS)
    if not handins:
        raise ValueError(f"{source} holds no hand-ins: no .ipynb file, and no lab as text.")
    foreign = [handin for handin in handins if handin.problem == OTHER_COURSE]
    if foreign and not any(handin.lab for handin in handins):
        raise ValueError(f"Nothing was graded. {foreign[0].file}: {foreign[0].notes[0]}")
    if not drop_missing:
        require_nobody_lost(out, handins)
    if reason := why_no_sandbox():
        print(f"No sandbox ({reason}): hand-ins can reach your files and the network.", flush=True)
    with shared_setting(limits) as setting:
        outcomes = _run_all(handins, out / ".cache", setting, jobs_that_fit(limits, jobs))

    found = record.gathered(zip(handins, outcomes, strict=True), strays, course, out)
    found.encoding = encoding
    if gradebook:
        write_atomically(out / record.EXPORTS / gradebook.name, gradebook.read_bytes())
        found.export = record.Export(gradebook.name, list(columns), auto_only)
    remarks = [f"{handin.file} was not graded. {handin.notes[0]}" for handin in foreign]
    if earlier := record.load(out):
        remarks += keep_earlier(found, earlier, drop_missing)
    found.save(out)
    results = bring_up_to_date(out, found, earlier, remarks)
    _summarise(out, results, strays)
    results.print_messages()
    failed = any(grade.outcome.status == GRADER_FAILED for grade in results.grades)
    return int(failed or bool(foreign) or results.needs_mending)


def _run_all(handins: Sequence[HandIn], folder: Path, setting: Setting, jobs: int) -> list[Outcome]:
    outcomes, todo = {}, defaultdict(list)
    for index, handin in enumerate(handins):
        if not handin.lab:
            outcomes[index] = Outcome(handin.problem)
        elif known := cache.load(path := cache.cache_path(folder, handin, setting), handin.lab):
            outcomes[index] = known
        else:
            todo[path].append(index)
    waiting = sum(map(len, todo.values()))
    unchanged = sum(not handin.problem for handin in handins) - waiting
    print(f"{len(handins)} hand-ins: {waiting} to run, {unchanged} unchanged.", flush=True)
    folder.mkdir(parents=True, exist_ok=True)
    with (
        ThreadPoolExecutor(jobs) as pool,
        tqdm(total=waiting, unit=" hand-ins", disable=not todo) as bar,
    ):
        try:
            for lab in filter(None, dict.fromkeys(handins[same[0]].lab for same in todo.values())):
                _rehearse(lab, setting)
            running = {
                pool.submit(_run_one, handins[same[0]], path, setting): same
                for path, same in todo.items()
            }
            for done in as_completed(running):
                outcomes |= dict.fromkeys(running[done], done.result())
                bar.update(len(running[done]))
        finally:
            setting.stop.set()
            pool.shutdown(cancel_futures=True)
    return [outcomes[index] for index in range(len(handins))]


def _rehearse(lab: CourseLab, setting: Setting) -> None:
    """Mark the lab's own solution, so that a broken installation cannot fail a whole class.

    It runs outside the sandbox, where it can leave compiled code for the hand-ins to reuse.
    """
    trusted = dataclasses.replace(setting, sandboxed=False, limits=Limits(cell_seconds=120))
    outcome = run_plan(Plan(lab, lab_cells(lab, solutions=True)), trusted, keep_caches=True)
    faults = [
        f"{name}: {v.message}" for name, v in outcome.verdicts.items() if v.status != "passed"
    ]
    if outcome.status != GRADED or faults:
        raise ValueError(
            f"The solution of lab {lab.name} does not get full marks on this computer, so nothing was "
            f"graded. Install plankton-lab again, or mend the lab. {' '.join(faults + outcome.notes)}"
        )


def _run_one(handin: HandIn, path: Path, setting: Setting) -> Outcome:
    assert handin.lab
    try:
        outcome = run_cells(handin.lab, handin.cells, setting, handin.modules)
    except InterruptedRun:
        raise
    except Exception as error:  # whatever one hand-in does, the others are still marked
        return Outcome(GRADER_FAILED, notes=[f"{type(error).__name__}: {error}"])
    if outcome.repeatable:
        cache.save(path, outcome)
    return outcome


def _summarise(out: Path, results: Results, strays: Sequence[str]) -> None:
    grades = results.grades
    statuses = Counter(grade.outcome.status for grade in grades)
    print(", ".join(f"{count} {status}" for status, count in statuses.most_common()) + ".")
    if strays:
        more = f" and {len(strays) - 5} more in the report" * (len(strays) > 5)
        print(f"Stray files: {', '.join(strays[:5])}{more}.")
    results.print_files(out)
