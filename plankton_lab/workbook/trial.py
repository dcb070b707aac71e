"""The tools with which a check tries a student's answer and words its diagnosis."""

import contextlib
import copy
import inspect
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.model import Model
from ..core.past import Past, takes_past
from .errors import in_words
from .inputs import (
    Formula,
    Inputs,
    Ranges,
    brief,
    changed,
    drawn,
    quoted,
    rounded,
    with_usual_models,
)
from .outcomes import Blank, Wrong
from .results import in_order, same_words, unwrapped
from .water import Parameters, Water

Array = NDArray[np.float64]
_ROUNDED = "Right, but do not round. Return all the digits, and round only what you print."


class Trial:
    """One marking of one answer. Its methods raise Wrong or Blank, or else let it pass."""

    def __init__(
        self,
        name: str,
        answer: Any,
        rng: np.random.Generator,
        water: Water | None,
        read: Callable[..., Any],
        parts: Sequence[str],
        *,
        explain: bool,
    ) -> None:
        self.name, self.answer, self.rng = name, answer, rng
        self._water, self._read, self._parts, self._explain = water, read, parts, explain
        self._printed = io.StringIO()

    @property
    def water(self) -> Water:
        """The student's own parameters."""
        if self._water is None:
            raise Wrong(
                "This exercise is about your own water. Type your name or student number in "
                '`student = ""` at the top, run that cell, and run your answer again.'
            )
        return self._water

    def call(self, *arguments: Any, function: Any = None) -> Any:
        """Call the answer, or another `function` of the student's, on copies of the arguments."""
        called = self.answer if function is None else function
        if not callable(called):
            raise Wrong(
                f"`{self.name}` should be a function, but it is a {type(called).__name__}. Keep "
                "the `def` line, and do not reuse the name further down."
            )
        owner = getattr(function, "__self__", None)
        if isinstance(owner, Model) and takes_past(owner) and len(arguments) == 2:
            raise TypeError("These rates have a delay. Pass them trial.past(...) after the state.")
        self._printed = io.StringIO()
        try:
            with contextlib.redirect_stdout(self._printed):
                result = called(*copy.deepcopy(arguments))
                result = list(result) if isinstance(result, Iterator) else result
        except Wrong:  # from a function that the check handed to the student's
            raise
        except NotImplementedError:
            raise Blank from None
        except (Exception, SystemExit) as error:
            if isinstance(error, TypeError) and not _accepts(called, arguments):
                raise Wrong(
                    f"The check passes {len(arguments)} argument(s), and your function does not "
                    "take that many. Put back the `def` line as it was given."
                ) from None
            raise explained(error) from None
        if result is ...:
            raise Blank
        if result is None:
            raise Wrong(
                "Your function returns nothing. Every way through it must end with `return`, not "
                "with `print`."
            )
        if function is None:
            return self._read(result, *arguments)
        return in_order(result, owner.states) if isinstance(owner, Model) else result

    def with_parameters(self, names: Iterable[str], *leading: str) -> Formula:
        """For `answer=`: pass the `leading` inputs, then one model that holds the `names`."""
        return lambda x: self.call(
            *(getattr(x, name) for name in leading),
            Parameters(**{name: getattr(x, name) for name in names}),
        )

    def model(self, **parameters: Any) -> Model:
        """An instance of the student's model class."""
        if not (isinstance(self.answer, type) and issubclass(self.answer, Model)):
            raise Wrong(f"`{self.name}` should be a model class. Put back the `class` line.")
        model: Model = self.call(function=lambda: self.answer(**parameters))
        return model

    def past(self, history: Callable[[float], Sequence[float]]) -> Any:
        """A past for a delay model's rates, in which `history(ago)` gives the states."""
        return _GivenPast(history)

    def numbers(self, value: Any, shape: tuple[int, ...] | None = None) -> Array:
        """`value` as a finite array of this shape, however it was packed."""
        try:
            array = np.asarray(in_order(value, self._parts))
            if array.dtype.kind in "US" or (
                array.dtype.kind == "c" and (np.abs(array.imag) > 1e-12 * np.abs(array)).any()
            ):
                raise TypeError
            array = np.real(array).astype(float)
        except (TypeError, ValueError):
            raise Wrong(
                f"The answer should be {_shape_in_words(shape)}, and nothing else.",
                f"It is {brief(value)}.",
            ) from None
        if shape is not None and array.shape != shape:
            if array.squeeze().shape != np.empty(shape).squeeze().shape:
                raise Wrong(
                    f"The answer should be {_shape_in_words(shape)}.",
                    f"Yours is {_shape_in_words(array.shape)}.",
                )
            array = array.reshape(shape)
        if not np.isfinite(array).all():
            raise Wrong(
                "The answer holds `nan` or `inf`. Look for a division by zero, or the logarithm "
                "or square root of a negative number.",
                general=True,
            )
        return array

    def agrees(
        self,
        right: Formula,
        inputs: Ranges,
        mistakes: Sequence[tuple[Formula, str]],
        otherwise: str,
        *,
        parts: Sequence[str] = (),
        answer: Formula | None = None,
        rtol: float = 1e-6,
        atol: float = 1e-10,
        draws: int = 12,
        corners: Sequence[Ranges] = (),
        where: Formula | None = None,
        examples: Sequence[Mapping[str, Any]] = (),
    ) -> None:
        """Compare the student's function with `right` on freshly drawn inputs.

        `mistakes` pairs each typical wrong formula with its diagnosis, and `otherwise` serves
        for the rest. `parts` names the returned values, to say which are off. `answer` replaces
        the plain call with the inputs in order. Results are numbers, arrays, words or booleans.
        Each of `corners` replaces some ranges in one more draw, so that a mistake which shows only
        there fails every time and not by luck. Only inputs `where` is true are drawn. `examples`
        are small inputs, of which the first that fails is quoted; otherwise a draw is rounded.
        """
        parts = parts or self._parts

        def yours(x: Inputs, wanted: Any) -> Any:
            result = answer(x) if answer else self.call(*vars(x).values())
            return self._like(in_order(result, parts), wanted)

        def fails(x: Inputs, got: Any, wanted: Any) -> bool:
            """On a threshold both sides are right, so there a result must fit neither."""
            return not _same(got, wanted, rtol, atol) and not any(
                _same(got, other, rtol, atol) for other in _beside(x, right)
            )

        tried, failed = [], list[tuple[Inputs, Any, io.StringIO]]()
        for corner in [*[{}] * draws, *corners]:
            x = self.draw({**inputs, **corner}, where)
            wanted = right(x)
            try:
                tried.append((x, got := yours(x, wanted), wanted))
            except Wrong as failure:
                detail = failure.detail or f"That happened with {quoted(x)}."
                raise Wrong(failure.diagnosis, detail, general=failure.general) from None
            if not _same(got, wanted, rtol, atol) and (failed or fails(x, got, wanted)):
                failed.append((x, got, self._printed))
                if not self._explain:
                    raise Wrong(otherwise)
        if not failed:
            return
        shown, got, printed = failed[0]
        for make in _simpler([x for x, _, _ in failed[:3]], inputs, examples):
            with contextlib.suppress(Exception):  # a rounder case need not make sense
                x = make()
                if (where is None or where(x)) and _is_finite(wanted := right(x)):
                    result = yours(x, wanted)
                    if not _same(result, wanted, max(rtol, 1e-4), atol) and fails(
                        x, result, wanted
                    ):
                        shown, got, printed = x, result, self._printed
                        break
        self._printed = printed
        detail = f"With {quoted(shown)}, yours gave {brief(got)}."
        raise _diagnosed(tried, mistakes, otherwise, detail, parts, rtol, atol)

    def equals(
        self, right: Any, mistakes: Sequence[tuple[Any, str]], otherwise: str, *, rtol: float = 2e-3
    ) -> None:
        """Compare a value that the student worked out with `right`, and with known mistakes."""
        got = self._like(self._read(self.answer), right)
        detail, is_rounded = f"Your answer is {brief(got)}.", _is_rounded(got, right)
        # A mistake that is met to the last digit is no right answer, however near it comes.
        exact = {words for value, words in mistakes if _same(got, value, 1e-9, 0)}
        if _same(got, right, rtol, 0) and (not exact or is_rounded or _same(got, right, 1e-6, 0)):
            return
        fitting = exact or {words for value, words in mistakes if _same(got, value, rtol, 0)}
        if is_rounded and not exact:
            fitting.add("Right, but rounded too far. Keep more digits, or search more finely.")
        if len(fitting) == 1:
            raise Wrong(fitting.pop(), detail)
        if _same(got, right, 5 * rtol, 0):
            detail += " That is close. If you rounded a number on the way, that may be all."
        raise Wrong(otherwise, detail, general=True)

    def draw(self, inputs: Ranges, where: Formula | None = None) -> Inputs:
        """One set of inputs, for which `where` is true."""
        for _ in range(10_000):
            x = Inputs(**drawn(inputs, self.rng))
            if where is None or where(x):
                return x
        raise RuntimeError("`where` is hardly ever true. Narrow the ranges.")

    def _like(self, value: Any, wanted: Any) -> Any:
        if not isinstance(wanted, str):
            return self.numbers(value, np.shape(wanted))
        if not isinstance(value := unwrapped(value), str):
            raise Wrong("The answer should be a word, in quotes.", f"It is {brief(value)}.")
        return value


class _GivenPast(Past):
    def __init__(self, history: Callable[[float], Sequence[float]]) -> None:
        super().__init__(history(0.0))
        self.history = history

    def recalled(self, lag: float) -> Sequence[float]:
        return self.history(lag)

    def mean(self, f: Callable[[Any], Any], T: float) -> Any:
        nodes, weights = np.polynomial.legendre.leggauss(32)
        return weights @ np.array([f(self.history(T * (x + 1) / 2)) for x in nodes]) / 2


def explained(error: BaseException) -> Wrong:
    """An error in the student's code as a diagnosis, with the line that raised it."""
    return Wrong(*in_words(error))


def _diagnosed(
    tried: Sequence[tuple[Inputs, Any, Any]],
    mistakes: Sequence[tuple[Formula, str]],
    otherwise: str,
    detail: str,
    parts: Sequence[str],
    rtol: float,
    atol: float,
) -> Wrong:
    # Under a wide tolerance two mistakes can both fit, so one that fits to the last digits goes first.
    for closeness in ((min(rtol, 1e-9), min(atol, 1e-12)), (rtol, atol)):
        for formula, diagnosis in mistakes:
            if all(_same(got, formula(x), *closeness) for x, got, _ in tried):
                return Wrong(diagnosis, detail)
    _, got, wanted = zip(*tried, strict=True)
    if len(tried) > 2 and all(_same(g, got[0], 1e-12, 0) for g in got):
        return Wrong(
            "Your function gives the same result whatever it is given. Work it out from the "
            "arguments in the `def` line.",
            detail,
            general=True,
        )
    if all(map(_is_rounded, got, wanted)):
        return Wrong(_ROUNDED, detail)
    if rtol < 1e-3 and all(_same(g, w, 1e-3, atol) for _, g, w in tried):
        detail += " That is within 0.1%, so look for a rounded number or a small term."
    if parts and all(np.size(w) == len(parts) or np.shape(w)[:1] == (len(parts),) for w in wanted):
        close = [np.isclose(g, w, rtol, atol).reshape(len(parts), -1).all(1) for _, g, w in tried]
        fine = np.all(close, axis=0)
        names = [part.split("|")[0] for part, ok in zip(parts, fine, strict=True) if not ok]
        rest = "; the rest is right" if fine.any() else ""
        otherwise = f"Look again at {', '.join(names)}{rest}. {otherwise}"
    return Wrong(otherwise, detail, general=True)


def _simpler(
    cases: Sequence[Inputs], ranges: Ranges, examples: Sequence[Mapping[str, Any]]
) -> Iterator[Callable[[], Inputs]]:
    """Ways to make inputs that are easier to follow by hand, the easiest first."""
    for example in examples:
        yield lambda e=example: Inputs(**vars(rounded(cases[0], ranges, 1)) | dict(e))  # type: ignore[misc]
    for figures in (1, 2, 3):
        for x in cases:
            if any(isinstance(value, Model) for value in vars(x).values()):
                yield lambda x=x, n=figures: rounded(with_usual_models(x), ranges, n)  # type: ignore[misc]
            yield lambda x=x, n=figures: rounded(x, ranges, n)  # type: ignore[misc]


def _beside(x: Inputs, right: Formula) -> Iterator[Any]:
    """The right results a hair to each side of each input."""
    for name, value in vars(x).items():
        for factor in (1 - 1e-9, 1 + 1e-9):
            with contextlib.suppress(Exception):  # that may be past a parameter's limit
                moved = changed(value, lambda number, factor=factor: number * factor)  # type: ignore[misc]
                if moved is not value:
                    yield right(Inputs(**vars(x) | {name: moved}))


def _is_finite(value: Any) -> bool:
    return isinstance(value, str) or bool(np.isfinite(value).all())


def _is_rounded(got: Any, wanted: Any) -> bool:
    if isinstance(wanted, str) or not np.any(got):
        return False
    exact = np.asarray(wanted, dtype=float)
    return any(
        _same(got, short, 1e-12, 0)
        for n in range(8)
        for short in (exact.round(n), changed(exact, lambda x, n=n: float(f"{x:.{n + 2}g}")))  # type: ignore[misc]
    )


def _accepts(function: Any, arguments: tuple[Any, ...]) -> bool:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        return False
    except ValueError:  # some built-in functions have no signature to read
        pass
    return True


def _same(got: Any, wanted: Any, rtol: float, atol: float) -> bool:
    if isinstance(wanted, str):
        return same_words(got, wanted)
    wanted = np.asarray(wanted)
    return (
        np.shape(got) == wanted.shape
        and bool((abs(got - wanted * 1.0) <= atol + rtol * abs(wanted * 1.0)).all())
        and bool(np.isfinite(wanted).all())
    )


def _shape_in_words(shape: tuple[int, ...] | None) -> str:
    if shape is None:
        return "real numbers"
    if len(shape) < 2:
        return f"{shape[0]} numbers" if shape and shape[0] != 1 else "one number"
    return f"an array of shape {shape}"
