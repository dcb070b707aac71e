"""Python's errors in a student's code, put into words that a beginner can act on."""

import builtins
import re
import sysconfig
import traceback
from pathlib import Path
from types import FrameType

from ..core.model import Model
from ..core.validate import unknown_name
from .water import Parameters

_LIBRARIES = tuple({sysconfig.get_path(part) for part in ("stdlib", "purelib", "platlib")})
_NUMPY_NAMES = {"e": "np.exp(x)", "ln": "np.log(x)", "pi": "np.pi"} | {
    name: f"np.{name}(x)" for name in ("exp", "log", "sqrt", "sin", "cos", "mean")
}

# The first pattern that is found in "ErrorType message" gives the tip.
_TIPS = {
    "^SystemExit": "`exit()` ends the whole program. To leave a function, use `return`.",
    "^FrozenInstanceError": "A given value cannot be changed. `replace` makes a changed copy.",
    "^UnboundLocalError": "A name is used before the line that gives it a value.",
    "^ZeroDivisionError": "Look for a denominator that can be zero, or a missing pair of brackets.",
    "^IndexError": "Python counts from 0, so the last of n items is number n - 1.",
    "^RecursionError": "The function calls itself. Return a formula instead.",
    r"for \^|'bitwise_xor'": "In Python a power is `**`, not `^`.",
    "'NoneType' object has no attribute 'append'": (
        "`append` changes the list and returns nothing. Write `path.append(x)`, with no `path =`."
    ),
    "'tuple' object does not support item|between instances of 'tuple'": (
        "That is a tuple, which takes no mask and cannot be changed. Copy it with `np.array(...)`."
    ),
    "'ellipsis'": "A `...` placeholder is still in use. Replace it with your own value.",
    r"(float\d*|int\d*|complex\d*|ndarray)' object is not callable": (
        "A number is followed by a bracket, as if it were a function. Multiplication needs a `*`, "
        "as in `a * (b + c)`, and a value that is already worked out needs no bracket."
    ),
    "'(Snapshot|Run|dict|list|tuple)' object is not callable": (
        'Look a value up with square brackets, as in `run.final["P"]`.'
    ),
    "not callable": "That object is ready to use, and is not a function. Drop the `()` after it.",
    "operand.*'(function|method)'": (
        "A function is used as if it were a number. Call it, with its arguments in brackets."
    ),
    "cannot be interpreted as an integer": "Counts and `range` take whole numbers only.",
    "indices must be integers|only integers, slices": (
        "A place in an array must be a whole number. `//` divides and gives one."
    ),
    "not '?complex": "`math` and `float` take real numbers only. NumPy's functions take complex ones.",
    "to have same length|could not be broadcast": (
        "Two arrays differ in size. Print their `.shape`. Take sizes from the arguments, with `len`, "
        "and slice or mask both alike."
    ),
    "Python scalars": "The `math` functions take one number. Use NumPy's, such as `np.exp`.",
    "truth value of an array": (
        "`if`, `max`, `and`, `or` and `not` take single values. For arrays use `np.where` or "
        "`np.maximum`. Join masks with `&` or `|`, and put each comparison in brackets."
    ),
    "'bitwise_(and|or)'|for [&|]:": (
        "Python works out `&` and `|` before `>`, so put each comparison in brackets, as in "
        "`(a > 0) & (b > 0)`."
    ),
    "^KeyError": "There is no entry of that name. Check its spelling and its capitals.",
    "multiply sequence|operand.*'(list|tuple)'": (
        "Arithmetic needs an array, not a list or tuple: use `np.array(...)`. A comma also makes a "
        "tuple, so write decimals with a point."
    ),
}
_ROOT_FINDER_TIPS = {
    "different signs": (
        "What you gave the root-finder has the same sign at both ends. It must be zero at the "
        "answer, and your two ends must enclose the answer whatever the inputs are."
    ),
    "not callable": "Give the root-finder the function itself, without brackets after its name.",
    "truth value|Python scalars": "The function that you give a root-finder must return one number.",
}


def is_students(frame: FrameType) -> bool:
    """Whether this code is in a notebook, and not in a check or in some library."""
    file = frame.f_code.co_filename
    return not (
        frame.f_globals.get("__name__", "").startswith("plankton_lab")
        or file.startswith(("<frozen", "<string>", *_LIBRARIES))
        or "site-packages" in file
        or ".zip" in file  # a browser's standard library
    )


def students_line(error: BaseException) -> tuple[FrameType | None, str]:
    """The last of the student's frames that an error passed, and the line that it had reached."""
    trace = error.__traceback__
    steps = zip(traceback.walk_tb(trace), traceback.extract_tb(trace), strict=True)
    own = [(frame, (step.line or "")[:200]) for (frame, _), step in steps if is_students(frame)]
    return own[-1] if own else (None, "")


def in_words(error: BaseException) -> tuple[str, str]:
    """What to do about an error, and the particulars: its message and the student's line."""
    kind, frames = type(error).__name__, traceback.extract_tb(error.__traceback__)
    frame, line = students_line(error)
    message = re.sub(r"\S*<locals>\.", "", str(error))[:400].rstrip(".")
    if frame and (tip := _reused_name_tip(error, frame, line)):
        pass
    elif type(error) is NameError:
        tip = _unknown_name_tip(error)
    elif isinstance(error, AttributeError) and isinstance(error.obj, Model | Parameters):
        tip = "That model has no such parameter."
        message = unknown_name("parameter", error.name, error.obj.parameters).rstrip(".")
    else:
        in_root_finder = bool(frames) and "optimize" in Path(frames[-1].filename).parts
        tips = [*(_ROOT_FINDER_TIPS.items() if in_root_finder else ()), *_TIPS.items()]
        tip = next((tip for pattern, tip in tips if re.search(pattern, f"{kind} {error}")), "")
    particulars = [f"{message}."] * bool(message) + [f"The line is `{line}`"] * bool(line)
    return f"Your code stopped with {kind}. {tip}".strip(), " ".join(particulars)


def _reused_name_tip(error: BaseException, frame: FrameType, line: str) -> str:
    names = {**frame.f_globals, **frame.f_locals}
    for name, use in re.findall(r"(?<![\w.])(\w+)([(.])", line):
        if name not in names or f"{type(names[name]).__name__}' object" not in str(error):
            continue
        if use == "(" and hasattr(builtins, name) and "not callable" in str(error):
            cure = "" if name in frame.f_code.co_varnames else f", and run `del {name}` once"
            return (
                f"The name `{name}` has been reused for a value of yours, which hides Python's "
                f"own `{name}`. Give that value another name{cure}."
            )
        if use == "." and name in ("np", "plab", "plt", "math") and "attribute" in str(error):
            return (
                f"The name `{name}` has been reused for a value of yours, which hides the library. "
                "Give that value another name, and run the first cell again."
            )
    return ""


def _unknown_name_tip(error: NameError) -> str:
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    for owner, value in frames[-1].f_locals.items() if frames else ():
        # IPython keeps earlier outputs under names such as _5.
        if owner[0] != "_" and isinstance(value, Model | Parameters) and error.name in vars(value):
            return f"A parameter needs `{owner}.` in front of its name."
    if error.name in _NUMPY_NAMES:
        return f"That comes from NumPy: write `{_NUMPY_NAMES[error.name]}`."
    return (
        "Check the spelling, use the names in the `def` line, and run the first cell. A name is "
        "also unknown if its cell was deleted, has not been run, or is in another lab."
    )
