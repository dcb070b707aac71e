"""Stands in for a student's notebook."""

import itertools
import linecache
import textwrap

import numpy as np

_count = itertools.count()


def ran(*cells, **variables):
    """The variables after these cells, whose text a diagnosis can read as it can in Jupyter."""
    variables |= {"__name__": "__main__", "np": np, "_ih": []}
    for cell in map(textwrap.dedent, cells):
        name = f"<test cell {next(_count)}>"
        linecache.cache[name] = len(cell), None, cell.splitlines(keepends=True), name
        variables["_ih"].append(cell)
        exec(compile(cell, name, "exec"), variables)
    return variables
