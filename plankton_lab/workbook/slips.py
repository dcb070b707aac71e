"""Slips that any exercise can have. One is named only if mending it alone makes the answer pass."""

import ast
import builtins
import copy
import inspect
import itertools
import math
import re
import textwrap
import time
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Any

from .mishaps import TookTooLong, time_limit
from .outcomes import Wrong

SEARCH_SECONDS = 1.5

# What to say of a slip, the line that it is on, and an edit of the tree that mends it.
Repair = tuple[str, int, Callable[[], Any]]
_LOOPS = (ast.For, ast.While)


class Written:
    """The text of a student's function, or of the `rates` of their model."""

    def __init__(self, answer: Any) -> None:
        self.answer = answer
        self.function: Any = vars(answer).get("rates") if isinstance(answer, type) else answer
        self.text, self.tree = "", None
        if isinstance(self.function, FunctionType):
            try:
                self.text = textwrap.dedent(inspect.getsource(self.function))
                node = ast.parse(self.text).body[0]
            except (OSError, SyntaxError, TypeError, IndexError):
                return
            self.tree = node if isinstance(node, ast.FunctionDef) else None

    @property
    def may_not_end(self) -> bool:
        """Whether it has a `while` loop, or calls a function of the notebook that has one."""
        if self.tree is None:
            return False
        names = self.function.__globals__
        called = [names.get(n.id) for n in ast.walk(self.tree) if isinstance(n, ast.Name)]
        own = [Written(f).text for f in called if getattr(f, "__globals__", None) is names]
        return any(re.search(r"^\s*while\b", text, re.M) for text in [self.text, *own])

    def above_the_placeholder(self) -> list[str] | None:
        """Its statements, if it ends in the `return ...` that it was given with, and no other."""
        returns = [n for n in self.tree.body if isinstance(n, ast.Return)] if self.tree else []
        if not self.tree or not returns or ast.unparse(returns[0]) != "return ...":
            return None
        body = self.tree.body[ast.get_docstring(self.tree) is not None :]
        return [ast.unparse(node) for node in body[: body.index(returns[0])]]

    def rebuilt(self, tree: ast.FunctionDef) -> Any:
        module = ast.fix_missing_locations(ast.Module([tree], []))
        names = dict(self.function.__globals__)
        exec(compile(module, "<mended answer>", "exec"), names)
        if isinstance(self.answer, type):
            return type(self.answer.__name__, (self.answer,), {"rates": names[tree.name]})
        return names[tree.name]


def with_single_slip(failure: Wrong, written: Written, passes: Callable[[Any], bool]) -> Wrong:
    """The one slip that keeps this answer from passing, if there is one, or else `failure`."""
    if written.tree is None:
        return failure
    end, limited = time.monotonic() + SEARCH_SECONDS, written.may_not_end
    for kinds in [_HABITS, _ARITHMETIC][: 1 + failure.general]:
        found: dict[str, int] = {}
        for kind in kinds:
            for index in range(len(list(kind(written.tree, written.function.__globals__)))):
                if kinds is _ARITHMETIC and time.monotonic() > end:
                    break
                tree = copy.deepcopy(written.tree)
                repairs = kind(tree, written.function.__globals__)
                words, line, mend = next(itertools.islice(repairs, index, None))
                try:
                    mend()
                    with time_limit(2 * SEARCH_SECONDS if limited else None):
                        if words not in found and passes(written.rebuilt(tree)):
                            found[words] = line
                except (Exception, TookTooLong):
                    continue  # a guess may well be nonsense
            if found:
                break
        if len(found) == 1:
            ((words, line),) = found.items()
            detail = f"Look at `{written.text.splitlines()[line - 1].strip()[:200]}`"
            if kinds is _HABITS:
                return Wrong(words, detail)
            if re.search("Look again|right", failure.diagnosis):  # it has its own word on the rest
                words = re.sub(", and the rest is right| The rest is right[.]", "", words)
            return Wrong(f"{words} {failure.diagnosis}", f"{failure.detail} {detail}")
    if failure.general and (unused := [a for a in _unused(written.tree) if a not in ("self", "t")]):
        return Wrong(f"Your function never uses `{unused[0]}`. {failure.diagnosis}", failure.detail)
    return failure


def _unused(tree: ast.FunctionDef) -> list[str]:
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return [argument.arg for argument in tree.args.args if argument.arg not in used]


def _replace(tree: ast.AST, swaps: dict[ast.AST, ast.AST]) -> None:
    class Swap(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            self.generic_visit(node)
            return self.visit(swaps.pop(node)) if node in swaps else node

    Swap().visit(tree)


def _swapping(words: str, tree: ast.AST, swaps: dict[Any, Any]) -> Iterator[Repair]:
    if swaps:
        yield words, next(iter(swaps)).lineno, lambda: _replace(tree, swaps)


def _calls(tree: ast.AST, *names: str) -> list[ast.Call]:
    return [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in names
    ]


def _rounding(tree: ast.FunctionDef, _: Any) -> Iterator[Repair]:
    swaps = {}
    for call in _calls(tree, "round", "around"):
        owner = getattr(call.func, "value", None)
        is_method = owner is not None and ast.unparse(owner) not in ("np", "numpy")
        swaps[call] = owner if is_method else call.args[0] if call.args else call
    words = "Right, but do not round. Return all the digits, and round only what you print."
    yield from _swapping(words, tree, swaps)
    cut = {call: call.args[0] for call in _calls(tree, "int") if call.args}
    yield from _swapping("`int` cuts off the decimals, which the result needs.", tree, cut)
    # A count of steps may need its rounding.
    yield from _swapping(
        words, tree, {c: v for c, v in swaps.items() if len(c.args) > (v in c.args)}
    )


def _indentation(tree: ast.FunctionDef, _: Any) -> Iterator[Repair]:
    def move(source: list[Any], part: slice, target: list[Any], place: int) -> Callable[[], Any]:
        def mend() -> None:
            target[place:place] = source[part]
            del source[part]

        return mend

    for block in (getattr(node, "body", None) for node in ast.walk(tree)):
        for place, loop in enumerate(block if isinstance(block, list) else []):
            if not isinstance(loop, _LOOPS) or block is None:
                continue
            body, size = loop.body, len(loop.body)
            if isinstance(body[-1], ast.Return):
                words = (
                    "Your `return` is inside the loop, so the function ends in its first pass. "
                    "Line it up with the `for` or `while`."
                )
                for first in range(size - 1, max(0, size - 4), -1):
                    yield words, body[-1].lineno, move(body, slice(first, None), block, place + 1)
                continue
            words = "A line that belongs inside the loop stands after it, so it runs only once."
            for end in range(place + 2, min(place + 4, len(block))):
                mend = move(block, slice(place + 1, end), body, size)
                yield words, block[place + 1].lineno, mend
            if size > 1 and isinstance(body[0], ast.Assign):
                words = "A starting value is set inside the loop, so every pass starts afresh."
                yield words, body[0].lineno, move(body, slice(1), block, place)


def _outside_names(tree: ast.FunctionDef, notebook: dict[str, Any]) -> Iterator[Repair]:
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    own = {n.id for n in names if isinstance(n.ctx, ast.Store)}
    own |= {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
    outside = dict.fromkeys(
        n.id
        for n in names
        if n.id not in own
        and n.id in notebook
        and not isinstance(notebook[n.id], ModuleType | type)
        and not hasattr(builtins, n.id)
    )
    arguments = [argument.arg for argument in tree.args.args]
    for name in outside:
        for argument in _unused(tree) if callable(notebook[name]) else arguments:
            words = (
                f"Your function uses the notebook's `{name}` in place of its argument "
                f"`{argument}`, so its result ignores what it is given."
            )
            swaps = {n: ast.Name(argument, ast.Load()) for n in names if n.id == name}
            yield from _swapping(words, tree, swaps)


def _integer_arrays(tree: ast.FunctionDef, _: Any) -> Iterator[Repair]:
    words = (
        "Your array holds integers, so NumPy cuts the decimals off whatever you put in it. Make it "
        "with `np.zeros`, with `0.0` for `0`, or with `dtype=float`."
    )
    makers = ("array", "asarray", "full", "zeros", "empty", "zeros_like", "full_like", "arange")
    swaps = {}
    for call in _calls(tree, *makers):
        keywords = [keyword for keyword in call.keywords if keyword.arg != "dtype"]
        as_float = ast.keyword("dtype", ast.Constant("float"))
        swaps[call] = ast.Call(call.func, call.args, [*keywords, as_float])
        yield from _swapping(words, tree, {call: swaps[call]})
    if len(swaps) > 1:
        yield from _swapping(words, tree, swaps)


def _notation(tree: ast.FunctionDef, _: Any) -> Iterator[Repair]:
    nodes = list(ast.walk(tree))
    for exact, name in ((math.pi, "`np.pi`"), (math.e, "`np.e` or `np.exp`")):
        near = [n for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, float)]
        swaps: dict[Any, Any] = {
            n: ast.Constant(exact * times)
            for n in near
            for times in (1, 2)
            if math.isclose(n.value, exact * times, rel_tol=1e-2)  # type: ignore[arg-type]
        }
        yield from _swapping(f"A constant that you typed is too rough. Use {name}.", tree, swaps)
    for wrong, right, words in [
        (ast.BitXor, "**", "In Python a power is `**`, not `^`."),
        (ast.FloorDiv, "/", "`//` cuts off the decimals. Divide with a single `/`."),
    ]:
        if found := [n for n in nodes if isinstance(n, ast.BinOp) and isinstance(n.op, wrong)]:
            text = re.sub(r" \^ " if right == "**" else " // ", f" {right} ", ast.unparse(tree))
            body = ast.parse(text).body[0].body  # type: ignore[attr-defined]
            yield words, found[0].lineno, lambda body=body: setattr(tree, "body", body)  # type: ignore[misc]
    swaps = {}
    for both in (n for n in nodes if isinstance(n, ast.BoolOp)):
        if isinstance(last := both.values[-1], ast.Compare):
            for bare in (value for value in both.values if isinstance(value, ast.Name)):
                swaps[bare] = ast.Compare(ast.Name(bare.id, ast.Load()), last.ops, last.comparators)
    words = (
        "Each value needs its own comparison: write `a > 0 and b > 0`. In `a and b > 0`, Python "
        "asks only whether `a` is not zero."
    )
    yield from _swapping(words, tree, swaps)


def _operators(tree: ast.FunctionDef, _: Any) -> Iterator[Repair]:
    sign = "One sign is wrong, and the rest is right."
    product = "A product and a quotient are mixed up, or a denominator lacks its brackets."
    power = "One `*` stands for a power, `**`, or the other way round. The rest is right."
    total = "A sum and a product are mixed up in one place, and the rest is right."
    compared = "One comparison points the wrong way, and the rest is right."
    others: dict[type, list[tuple[type, str]]] = {
        ast.Add: [(ast.Sub, sign), (ast.Mult, total)],
        ast.Sub: [(ast.Add, sign)],
        ast.USub: [(ast.UAdd, sign)],
        ast.Mult: [(ast.Div, product), (ast.Pow, power), (ast.Add, total)],
        ast.Div: [(ast.Mult, product)],
        ast.Pow: [(ast.Mult, power)],
        **dict.fromkeys((ast.Lt, ast.LtE), [(ast.Gt, compared)]),
        **dict.fromkeys((ast.Gt, ast.GtE), [(ast.Lt, compared)]),
    }
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp | ast.UnaryOp | ast.AugAssign):
            for other, words in others.get(type(node.op), []):
                if words == total and ast.unparse(node).endswith((" + 1", " * 1")):
                    words = "A `+ 1` is one too many. A slice begins at its first number."
                yield words, node.lineno, lambda n=node, op=other: setattr(n, "op", op())  # type: ignore[misc]
        elif isinstance(node, ast.Compare) and len(node.ops) == 1:
            for other, words in others.get(type(node.ops[0]), []):
                yield words, node.lineno, lambda n=node, op=other: setattr(n, "ops", [op()])  # type: ignore[misc]


def _near_misses(tree: ast.FunctionDef, _: Any) -> Iterator[Repair]:
    smaller = "The smaller and the larger are mixed up in one place, and the rest is right."
    base = "One logarithm has the wrong base: `np.log` is the natural one. The rest is right."
    for pair, words in [
        *((pair, smaller) for pair in ("min max", "minimum maximum", "argmin argmax")),
        ("log log10", base),
    ]:
        for one, other in itertools.permutations(pair.split()):
            for call in _calls(tree, one):
                twin = ast.parse(ast.unparse(call.func).removesuffix(one) + other, mode="eval")
                yield from _swapping(words, tree, {call.func: twin.body})
    words = "A loop makes one pass too many or too few. `range(n)` counts from 0 to n - 1."
    for end in (end for call in _calls(tree, "range") for end in call.args[:2]):
        for step in (ast.Add(), ast.Sub()):
            yield from _swapping(words, tree, {end: ast.BinOp(end, step, ast.Constant(1))})
    words = "One sign is wrong, and the rest is right."
    for call in _calls(tree, "exp"):
        for power in call.args[:1]:
            yield from _swapping(words, tree, {power: ast.UnaryOp(ast.USub(), power)})


def _brackets(tree: ast.FunctionDef, _: Any) -> Iterator[Repair]:
    words = (
        "One pair of brackets is missing or misplaced, and the rest is right. Python works out "
        "powers first, then products and quotients from the left, then sums."
    )
    formulas = [node for node in ast.walk(tree) if isinstance(node, ast.BinOp)]
    inner = {part for node in formulas for part in (node.left, node.right) if _is_bare(part, node)}
    for node in (node for node in formulas if node not in inner):
        terms = _terms(node)
        texts = [
            [*terms[:first], "(", *terms[first:last], ")", *terms[last:]]
            for first in range(0, len(terms), 2)
            for last in range(first + 3, len(terms) + 1, 2)
        ]
        texts += [
            [*terms[:place], term[1:-1], *terms[place + 1 :]]
            for place, term in enumerate(terms)
            if re.fullmatch(r"\(.* .*\)", term)
        ]
        for text in map(" ".join, texts):
            yield words, node.lineno, lambda n=node, text=text: _regroup(tree, n, text)  # type: ignore[misc]


def _regroup(tree: ast.AST, node: ast.BinOp, text: str) -> None:
    regrouped = ast.parse(text, mode="eval").body
    if ast.dump(regrouped) == ast.dump(node):
        raise ValueError("These brackets change nothing.")
    _replace(tree, {node: regrouped})


def _is_bare(part: ast.expr, node: ast.BinOp) -> bool:
    """Whether this side of a formula is itself one, and stands without brackets."""
    whole, text = ast.unparse(node), ast.unparse(part)
    is_there = whole.startswith(f"{text} ") if part is node.left else whole.endswith(f" {text}")
    return isinstance(part, ast.BinOp) and is_there


def _terms(node: ast.BinOp) -> list[str]:
    """A formula as it is read: term, sign, term, and so on."""
    left, right = (
        _terms(part) if _is_bare(part, node) else [f"({ast.unparse(part)})"]  # type: ignore[arg-type]
        for part in (node.left, node.right)
    )
    sign = ast.unparse(ast.BinOp(ast.Constant(0), node.op, ast.Constant(0))).strip("0 ")
    return [*left, sign, *right]


def _mixed_names(tree: ast.FunctionDef, _: Any) -> Iterator[Repair]:
    """One name for its like, as `k1` for `k2`. Names that are nothing alike would be guesses."""
    nodes = [n for n in ast.walk(tree) if isinstance(n, ast.Name | ast.Attribute)]
    field = {ast.Name: "id", ast.Attribute: "attr"}
    known = [getattr(n, field[type(n)]) for n in nodes] + [a.arg for a in tree.args.args]
    for node in (n for n in nodes if isinstance(n.ctx, ast.Load)):
        name = getattr(node, field[type(node)])
        twins = [re.sub(r"[12]", lambda digit: "21"[int(digit[0]) - 1], name)]
        twins += [other for other in known if len(name) > 1 and other[:-1] == name[:-1]]
        for twin in sorted(set(twins) - {name}):
            words = f"In one place `{name}` stands for a name much like it. The rest is right."
            yield words, node.lineno, lambda n=node, to=twin: setattr(n, field[type(n)], to)  # type: ignore[misc]


# Habits outrank the check's own diagnosis. Arithmetic is searched only where it has none.
_HABITS: list[Any] = [_rounding, _indentation, _outside_names, _integer_arrays, _notation]
_ARITHMETIC: list[Any] = [_operators, _near_misses, _brackets, _mixed_names]
