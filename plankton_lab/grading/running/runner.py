"""Runs one hand-in and marks its answers. `check` and `grade` both come here.

An answer is tried after the cell that defines it, as the student's own check would be, and again
whenever something that it needs changes. Its best showing counts.
"""

import asyncio
import contextlib
import itertools
import re
import shutil
import tempfile
import threading
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...workbook.course import CourseLab
from ...workbook.exercise import Verdict
from ..intake.reading import Cell
from ..intake.statements import Statement
from .flags import library_calls
from .kernel import Crashed, Disturbed, Kernel, KernelFailure, Setting, Stopped
from .plan import Plan, TooLong
from .sandbox import why_no_sandbox
from .watchdog import Limits

GRADED, OUT_OF_TIME, GRADER_FAILED = "graded", "out of time", "grader failed"
_RANK = {"blank": 0, "wrong": 1, "passed": 2}
_MAX_NOTES = 8
# Python 3.11 cannot build syntax trees in two threads at once.
_PARSING = threading.Lock()
# How Python ends through a fault of the code that it runs: SIGILL, SIGABRT, SIGFPE and SIGSEGV,
# also as bubblewrap reports them, and Windows's abort, access violation and overflows.
_OWN_ENDS = {None, 0, 3, 0xC0000005, 0xC00000FD, 0xC0000409}
_OWN_ENDS |= {code for number in (4, 6, 8, 11) for code in (-number, 128 + number)}
_KILLED = {code for number in (1, 2, 9, 15) for code in (-number, 128 + number)}
_KILLS = re.compile(r"\b(p?kill(pg|all)?|taskkill|raise_signal|terminate)\s*[(-]")
_QUITS = re.compile(r"\b(_exit|ctypes|do_shutdown|execv\w*)\b")


@dataclass
class Outcome:
    """What one run found. `notes` are for the student too; `flags` only for the instructor."""

    status: str = GRADED
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    code: dict[str, str] = field(default_factory=dict)
    personal_name: str = ""
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    repeatable: bool = True  # not so if the computer may have had a part in it


@contextlib.contextmanager
def shared_setting(limits: Limits) -> Iterator[Setting]:
    """The setting for a command's kernels: sandboxed wherever that is possible."""
    import matplotlib

    with tempfile.TemporaryDirectory(prefix="plab-") as folder:
        # Without its list of fonts, matplotlib would search for them anew in every kernel.
        fonts = Path(folder, "matplotlib")
        fonts.mkdir()
        if not any(Path(matplotlib.get_cachedir()).glob("fontlist-*.json")):
            import matplotlib.font_manager
        for path in Path(matplotlib.get_cachedir()).glob("fontlist-*.json"):
            shutil.copy(path, fonts)
        yield Setting(limits, not why_no_sandbox(), Path(folder))


def run_plan(plan: Plan, setting: Setting, *, keep_caches: bool = False) -> Outcome:
    """Mark a hand-in. Only the course's own code may `keep_caches` for the kernels after it."""
    # ZeroMQ cannot use the event loop that is Windows's default.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as loop:
        return loop.run(_Run(plan, setting).outcome(keep_caches))


def run_cells(
    lab: CourseLab,
    cells: Sequence[Cell],
    setting: Setting,
    modules: Mapping[str, str] | None = None,
) -> Outcome:
    try:
        with _PARSING:
            plan = Plan(lab, cells, modules, setting.limits.total_seconds)
    except TooLong:
        return Outcome(OUT_OF_TIME, notes=["Its code is too long to be read in the time allowed."])
    return run_plan(plan, setting)


class _OutOfTime(Exception):
    pass


class _Run:
    def __init__(self, plan: Plan, setting: Setting) -> None:
        self.plan, self.setting, self.limits = plan, setting, setting.limits
        self.exercises = {n: e for n, e in plan.lab.checks.exercises.items() if n in plan.exercises}
        self.result = Outcome()
        self.kernel: Kernel | None = None
        self.earlier_seconds = plan.seconds
        self.history: list[Statement] = []
        self.failures: dict[Statement, Verdict] = {}
        self.waiting: defaultdict[str, list[Statement]] = defaultdict(list)
        self.latest: dict[str, Statement] = {}  # what last bound each answer
        self.stale: set[str] = set()  # answers that may have changed since they were tried
        self.unsure: set[str] = set()  # answers tried before the last statement ran
        self.fatal: set[str] = set()  # answers whose check had to be stopped
        self.replaced: set[str] = set()
        self.needs = {name: plan.needs(plan.definitions(name)) for name in self.exercises}

    @property
    def seconds(self) -> float:
        return self.earlier_seconds + (self.kernel.seconds if self.kernel else 0)

    async def outcome(self, keep_caches: bool) -> Outcome:
        try:
            if any(self.needs.values()):
                await self.run_all()
            if keep_caches and self.kernel:
                shutil.copytree(
                    self.kernel.scratch / "caches", self.setting.caches, dirs_exist_ok=True
                )
        except _OutOfTime:
            if not all(self.passed(name) for name, steps in self.needs.items() if steps):
                self.result.status = OUT_OF_TIME
            self.result.notes.append(
                f"It was stopped after {self.limits.total_seconds:g} s in all."
            )
        except KernelFailure as failure:
            return Outcome(GRADER_FAILED, notes=[str(failure)], repeatable=False)
        except Disturbed as cause:
            note = f"{cause}. Close other programs, and run the same command again."
            return Outcome(GRADER_FAILED, notes=[note], repeatable=False)
        finally:
            await self.discard_kernel()
        with _PARSING:
            return self.summed_up()

    async def run_all(self) -> None:
        for _, cell in itertools.groupby(self.plan.steps, lambda step: step.cell):
            for step in cell:
                if step not in self.plan.essential and self.seconds > self.limits.total_seconds / 3:
                    continue  # what time is left goes to the answers
                # As in `fate = fate(1, 2, 3)`: try the function while it is still there.
                doomed = {n for n in step.binds & self.stale if n in self.latest}
                if not step.is_definition:
                    await self.mark({n for n in doomed if self.latest[n].is_definition})
                await self.run(step)
            await self.mark(self.stale)
        await self.mark(self.unsure - self.fatal)

    async def run(self, step: Statement) -> None:
        if step.error:
            self.failures[step] = Verdict("wrong", "Your code has a syntax error.", step.error)
            return
        try:
            reply = await self.ask("run", step.source)
        except Stopped as stop:
            self.failures[step] = Verdict("wrong", f"Your code {stop}.")
            return
        self.history.append(step)
        self.failures.pop(step, None)
        if reply["error"]:
            self.failures[step] = Verdict("wrong", *reply["error"])
            self.waiting[reply["missing"]].append(step)
        else:
            self.latest |= dict.fromkeys(step.binds & self.exercises.keys(), step)
        self.unsure |= self.latest.keys()
        for name, needs in self.needs.items():
            if step in needs or "student" in step.binds and name in self.latest:
                self.stale.add(name)
        for name in reply["found"]:  # cells out of order: these stood above what they needed
            for early in self.waiting.pop(name, []):
                await self.run(early)

    async def mark(self, names: set[str]) -> None:
        for name in [name for name in self.exercises if name in names]:
            self.stale.discard(name)
            self.unsure.discard(name)
            if name not in self.latest and not self.ran_in_part(name) or self.passed(name):
                continue
            try:
                reply = await self.ask("mark", name)
            except Stopped as stop:
                self.fatal.add(name)
                self.record(name, Verdict("wrong", f"When it was checked, your code {stop}."))
                continue
            if reply["defined"]:
                self.record(name, Verdict(*reply["verdict"]))
            if self.exercises[name].personal or not self.result.personal_name:
                self.result.personal_name = reply["student"]

    def ran_in_part(self, name: str) -> bool:
        return not set(self.history).isdisjoint(self.plan.definitions(name))

    def passed(self, name: str) -> bool:
        return name in self.result.verdicts and self.result.verdicts[name].status == "passed"

    def record(self, name: str, verdict: Verdict) -> None:
        step, old = self.latest.get(name), self.result.verdicts.get(name)
        definitions = self.plan.definitions(name)
        reused = step and not step.is_definition and any(s.is_definition for s in definitions)
        if old is None or _RANK[verdict.status] >= _RANK[old.status] + bool(reused):
            self.result.verdicts[name] = verdict
            self.result.code[name] = self.code_of(step or definitions[-1])

    def code_of(self, step: Statement) -> str:
        """An answer, with what it needs of the student's code in the same cell."""
        needs = self.plan.needs([step])
        parts = [s.source for s in self.plan.steps if s in needs and s.cell == step.cell]
        return "\n".join([*parts, self.plan.module_of(step)]).rstrip("\n")[:10_000]

    async def ask(self, method: str, argument: str, *, again: bool = True) -> dict[str, Any]:
        kernel = await self.living_kernel()
        left = self.limits.total_seconds - self.seconds
        if left <= 0:
            raise _OutOfTime
        try:
            reply = await kernel.ask(method, argument, min(self.limits.cell_seconds, left))
        except Stopped as stop:
            await self.discard_kernel()
            if self.seconds >= self.limits.total_seconds:
                raise _OutOfTime from None
            if again and isinstance(stop, Crashed):  # only a crash that repeats costs marks
                return await self.ask(method, argument, again=False)
            self.require_own_fault(stop)
            raise
        if reply["lacks"]:
            raise Disturbed(f"This computer ran out of {reply['lacks']}")
        self.replaced.update(reply["changed"])
        return reply

    def require_own_fault(self, stop: Stopped) -> None:
        """A kernel that was ended from outside, as for want of memory, is not the student's crash."""
        if isinstance(stop, Crashed) and stop.exit_code not in _OWN_ENDS:
            code = "\n".join([*(s.source for s in self.plan.own), *self.plan.modules.values()])
            if _KILLS.search(code):
                self.result.repeatable = False
            elif stop.exit_code in _KILLED or not _QUITS.search(code):
                raise Disturbed("Python was ended from outside, perhaps for want of memory")

    async def living_kernel(self) -> Kernel:
        """After a crash, a new kernel is brought to where the old one was."""
        while self.kernel is None:
            if self.seconds >= self.limits.total_seconds:
                raise _OutOfTime
            self.kernel = await self.new_kernel()
            for step in list(self.history):
                if step not in self.plan.essential and not (step.binds or step.reads & {"exec"}):
                    continue
                try:
                    await self.kernel.ask("run", step.source, self.limits.cell_seconds)
                except Stopped as stop:
                    self.require_own_fault(stop)
                    self.history.remove(step)
                    self.failures[step] = Verdict("wrong", f"Your code {stop}.")
                    await self.discard_kernel()
                    break
        return self.kernel

    async def new_kernel(self, tries: int = 3) -> Kernel:
        """Another program can take a kernel's port just before it starts, so try more than once."""
        kernel = Kernel(self.plan.lab, self.plan.modules, self.setting)
        try:
            await kernel.start()
        except BaseException as error:
            await kernel.close()
            if tries == 1 or not isinstance(error, KernelFailure):
                raise
            return await self.new_kernel(tries - 1)
        return kernel

    async def discard_kernel(self) -> None:
        if kernel := self.kernel:
            # A restart costs time too, or endless crashing would be free.
            self.earlier_seconds, self.kernel = self.seconds + 1, None
            await kernel.close()

    def summed_up(self) -> Outcome:
        result = self.result
        result.verdicts = {
            name: self.final_verdict(name) for name in self.plan.lab.checks.exercises
        }
        own = set(self.plan.own)
        troubles = {
            step.cell: f"Cell {step.cell}: {failure.message} {failure.detail}".strip()
            for step, failure in reversed(self.failures.items())
            if step in own
        }
        result.notes += self.plan.notes + [troubles[cell] for cell in sorted(troubles)[:_MAX_NOTES]]
        if self.replaced:
            names = ", ".join(sorted(self.replaced)[:5])
            result.flags.append(f"It replaces parts of the checks or their libraries ({names}).")
        for name in filter(self.passed, self.exercises):
            if name in self.latest and (calls := library_calls(self.plan, name, self.latest[name])):
                result.flags.append(f"`{name}` leans on the library ({', '.join(calls)}).")
        return result

    def final_verdict(self, name: str) -> Verdict:
        if name not in self.exercises:
            return Verdict("blank", "This step was added after your copy of the lab was made.")
        verdict, definitions = self.result.verdicts.get(name), self.plan.definitions(name)
        if verdict and (verdict.status == "passed" or name in self.fatal):
            return verdict
        if definitions:
            self.result.code.setdefault(name, self.code_of(definitions[-1]))
        if verdict and verdict.status == "wrong" and "NameError" not in verdict.message:
            return verdict
        own = set(definitions)
        # The first fault on the way to the answer says more than the missing name that follows.
        for step, failure in self.failures.items():
            if step in own:
                return failure
            if step in self.needs[name]:
                cause = f"{failure.message} {failure.detail}".strip()
                return Verdict("wrong", "This answer needs other code, which failed.", cause)
        if verdict:
            return verdict
        if definitions and self.result.status == OUT_OF_TIME:
            return Verdict("blank", "The time ran out before this answer was reached.")
        return Verdict("blank", f"There is no answer called `{name}`, or it is still the blank.")
