"""Code cells as top-level statements, each with the names that it reads and writes.

The statement is the grader's unit of work, so that merged cells, split cells and plain scripts all
fare alike, and a fault costs no more than it must.
"""

import ast
import builtins
import contextlib
import itertools
import re
import symtable
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_UNPARSABLE = (SyntaxError, ValueError, RecursionError, MemoryError)
_AT_THE_MARGIN = re.compile(r"^(?=[^\s#)\]}])(?!(?:else|elif|except|finally)\b)", re.M)
# How many lines at the margin one statement may span, as a long string's do.
_LONGEST_RUN = 30
_MAGIC = re.compile(r"^[ \t]*[%!?]|= *[%!]|\?$", re.M)
_MOST_REREAD = 200_000  # characters: IPython reads a cell anew for each magic in it
_BATCH, _SHORTEST_BATCH = 500, 50


@dataclass(frozen=True, eq=False)
class Statement:
    """One statement of the cell numbered `cell`. If it cannot be parsed, `error` says why."""

    cell: int
    source: str
    shape: str = ""  # the same whatever the layout, comments and docstrings
    binds: frozenset[str] = frozenset()
    alters: frozenset[str] = frozenset()  # changed in place
    reads: frozenset[str] = frozenset()
    reads_later: frozenset[str] = frozenset()  # by its functions, whenever they are called
    node: ast.stmt | None = None
    error: str = ""

    @property
    def is_definition(self) -> bool:
        return isinstance(self.node, _DEFINITIONS)

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @property
    def always_binds(self) -> bool:
        return self.is_definition or self.is_import or isinstance(self.node, ast.Assign)


def statements(cell: int, source: str) -> Iterator[Statement]:
    """A cell's statements, read as they are asked for. A syntax error spoils only its own."""
    found = _batched(_salvaged(cell, source))
    while True:
        with warnings.catch_warnings(action="ignore"):
            statement = next(found, None)
        if statement is None:
            return
        yield statement


def _batched(found: Iterable[Statement]) -> Iterator[Statement]:
    """Pasted data can be thousands of like lines, which would be slow to run one by one."""
    for kind, run in itertools.groupby(found, lambda s: (s.binds, s.alters, s.reads, s.error)):
        while batch := list(itertools.islice(run, _BATCH)):
            if len(batch) < _SHORTEST_BATCH or kind[-1]:
                yield from batch
            else:
                source = "\n".join(statement.source for statement in batch)
                yield replace(batch[0], source=source, shape=source)


def _salvaged(cell: int, source: str) -> Iterator[Statement]:
    with contextlib.suppress(*_UNPARSABLE):
        yield from _parsed(cell, source)
        return
    source = re.sub(r"\A\s*%%(time|capture)\b.*\n", "", source)
    pieces = [piece for piece in _AT_THE_MARGIN.split(source) if piece.strip()]
    start = 0
    while start < len(pieces):
        errors = []
        for end in range(start + 1, min(start + _LONGEST_RUN, len(pieces)) + 1):
            try:
                yield from _parsed(cell, "".join(pieces[start:end]))
            except _UNPARSABLE as error:
                errors.append(error)
                unfinished = re.search("never closed|unterminated triple|EOF", str(errors[0]))
                if unfinished or pieces[end - 1].startswith("@"):
                    continue
                end = start
            break
        else:
            end = start
        if end == start:
            yield _broken(cell, pieces[start], errors[0])
        start = max(end, start + 1)


def _broken(cell: int, source: str, error: BaseException) -> Statement:
    named = re.match(r"\s*(?:(?:def|class)\s+(\w+)|(\w+)\s*=)", source)
    line = (getattr(error, "text", None) or source).strip().partition("\n")[0][:200]
    cause = str(getattr(error, "msg", "it cannot be read")).rstrip(".")
    return Statement(
        cell,
        source.strip("\n"),
        binds=frozenset([named[1] or named[2]] if named else []),
        error=f"{cause[:1].upper()}{cause[1:]}. The line is `{line}`",
    )


def _parsed(cell: int, source: str) -> Iterator[Statement]:
    """Raises before the first statement, if at all."""
    try:
        tree = ast.parse(source)
    except SyntaxError:
        if len(_MAGIC.findall(source)) * len(source) > _MOST_REREAD:
            raise
        from IPython.core.inputtransformer2 import TransformerManager

        try:
            source = TransformerManager().transform_cell(source)  # magics and `!` become calls
        except Exception:  # it can trip over broken code, which the next line reports better
            source += "\n"
        tree = ast.parse(source)
    lines = source.encode().split(b"\n")
    for node in tree.body:
        if (inner := _wrapped_code(node)) is not None:
            yield from statements(cell, inner)
            continue
        first = min([node, *getattr(node, "decorator_list", [])], key=lambda part: part.lineno)
        own = lines[first.lineno - 1 : node.end_lineno]
        own[-1] = own[-1][: node.end_col_offset]
        text = b"\n".join(own)[node.col_offset :].decode()
        try:
            yield _described(cell, text, node)
        except _UNPARSABLE as error:
            yield _broken(cell, text, error)


def _wrapped_code(node: ast.stmt) -> str | None:
    """The code inside `%time`, `%%time` or `%%capture`."""
    match node:
        case ast.Expr(
            ast.Call(
                ast.Attribute(attr="run_cell_magic"),
                [ast.Constant("time" | "capture" | "prun"), _, ast.Constant(str(code))],
            )
            | ast.Call(
                ast.Attribute(attr="run_line_magic"),
                [ast.Constant("time"), ast.Constant(str(code))],
            )
        ):
            return code
    return None


def _described(cell: int, source: str, node: ast.stmt) -> Statement:
    compile(source, "<cell>", "exec", dont_inherit=True)  # finds a `return` at the margin
    table = symtable.symtable(source, "<cell>", "exec")
    binds = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    reads = {s.get_name() for s in table.get_symbols() if s.is_referenced()}
    inner, scopes = set(), table.get_children()
    while scopes:
        scope = scopes.pop()
        scopes += scope.get_children()
        inner |= {s.get_name() for s in scope.get_symbols() if s.is_global()}
        binds |= {s.get_name() for s in scope.get_symbols() if s.is_declared_global()}
    parts = list(ast.walk(node))
    for part in parts:
        if isinstance(part, _DEFINITIONS) and ast.get_docstring(part) is not None:
            del part.body[0]
    alters = set() if isinstance(node, _DEFINITIONS) else {n for p in parts for n in _altered(p)}
    has_functions = any(isinstance(part, (*_DEFINITIONS, ast.Lambda)) for part in parts)
    return Statement(
        cell,
        source,
        ast.dump(node),
        frozenset(binds),
        frozenset(alters),
        frozenset(reads | inner | alters),
        frozenset(inner if has_functions else ()),
        node,
    )


def _altered(node: ast.AST) -> Iterator[str]:
    targets: list[ast.expr] = []
    match node:
        case ast.Attribute(ctx=ast.Store()) | ast.Subscript(ctx=ast.Store()):
            targets = [node]
        case ast.AugAssign(target) | ast.Expr(ast.Call(ast.Attribute(target))):
            targets = [target]
        case ast.Expr(ast.Call(ast.Name(function), arguments)) if not hasattr(builtins, function):
            targets = arguments
    for target in targets:
        while isinstance(target, ast.Attribute | ast.Subscript):
            target = target.value
        if isinstance(target, ast.Name):
            yield target.id
