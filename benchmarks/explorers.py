"""Each lab's explorer at the slowest corner of its sliders: python benchmarks/explorers.py [LAB...]"""

import contextlib
import io
import sys
from functools import partial
from itertools import product

import matplotlib
from timing import best_seconds, report

from plankton_lab.display.explore import LIVE_EXPLORERS, slider_ends
from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.rehearsal import Rehearsal, needed

matplotlib.use("agg")
for lab in OURS.chosen(sys.argv[1:]):
    cells, variables, earlier = Rehearsal(lab).cells, {"__name__": "__main__"}, set(LIVE_EXPLORERS)
    places = [place for place, cell in enumerate(cells) if "plab.explore(" in cell.text]
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        for place in needed(cells, [0, *places]):
            cells[place].run(variables)
    for explorer in set(LIVE_EXPLORERS) - earlier:
        ends = {name: slider_ends(slider) for name, slider in explorer.sliders.items()}
        corners = [dict(zip(ends, corner, strict=True)) for corner in product(*ends.values())]
        seconds = best_seconds(
            *(partial(explorer.render, **corner) for corner in corners), repeats=3
        )
        limit = 300 if lab.number == "14" else 100
        report(f"{lab.name}: {', '.join(ends)}"[:62], 1e3 * max(seconds), "ms", at_most=limit)
