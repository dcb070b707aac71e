"""Checks for 00_start_here."""

import numpy as np

from plankton_lab.workbook.authoring import Draw, LabChecks, Trial


def _water(draw: Draw) -> dict[str, float]:
    return {"cells": draw(20, 900, 0), "divisions_per_day": draw(0.4, 1.8, 2)}


checks = LabChecks("00_start_here", _water)

_FROM_ONE = (
    "That is about the time from a single cell. You start with more: by what factor must their "
    "number grow?"
)


@checks.exercise(
    "cells_after",
    "Counting cells",
    hints=[
        "How many divisions happen in all? Each of them doubles the count.",
        "Python writes $2^x$ as `2 ** x`. Put brackets round an exponent that is a product.",
        "Multiply `cells` by 2 to the power of `divisions_per_day * days`.",
    ],
)
def _cells_after(trial: Trial) -> None:
    trial.agrees(
        lambda x: x.cells * 2 ** (x.divisions_per_day * x.days),
        {
            "cells": lambda rng: int(rng.integers(2, 90)),
            "divisions_per_day": (0.5, 2),
            "days": (2, 6),
        },
        [
            (
                lambda x: x.cells * 2 * x.divisions_per_day * x.days,
                "Your count grows by the same amount each day. Each division doubles all the "
                "cells that are there by then, so you need a power.",
            ),
            (
                lambda x: x.cells * 2**x.divisions_per_day * x.days,
                "Python works out a power before a product. Put brackets round the whole exponent.",
            ),
            (
                lambda x: 2 ** (x.divisions_per_day * x.days),
                "That is what one cell becomes. There are `cells` of them at the start.",
            ),
            (
                lambda x: x.cells * 2**x.days,
                "Your cells divide once a day, whatever they are told.",
            ),
            (
                lambda x: (x.cells * 2) ** (x.divisions_per_day * x.days),
                "Only the 2 is raised to the power. The cells at the start multiply the result.",
            ),
            (
                lambda x: x.cells * np.exp(x.divisions_per_day * x.days),
                "A division multiplies the count by 2, not by e.",
            ),
            (
                lambda x: x.cells * x.divisions_per_day**x.days,
                "A division makes two cells of one, so it is 2 that is raised to a power.",
            ),
            (
                lambda x: x.cells * (x.divisions_per_day * x.days) ** 2,
                "Your power is the wrong way round. It is 2 to the number of divisions.",
            ),
            (
                lambda x: int(x.cells * 2 ** (x.divisions_per_day * x.days)),
                "Right, but do not round. A model counts in fractions of a cell too.",
            ),
        ],
        "Count the divisions first. Each of them doubles all the cells that there are by then.",
        examples=[{"cells": 3, "divisions_per_day": 2, "days": 3}],
    )


@checks.exercise(
    "my_days_to_green",
    "Your own pond",
    hints=[
        "By what factor must the number of cells grow?",
        "`np.log2` of that factor is the number of divisions. How many days do they take?",
    ],
    personal=True,
)
def _my_days_to_green(trial: Trial) -> None:
    cells, pace = trial.water.cells, trial.water.divisions_per_day
    divisions = np.log2(1e6 / cells)
    trial.equals(
        divisions / pace,
        [
            (divisions, "That is the number of divisions. How many days do they take?"),
            (divisions * pace, "Faster division should take fewer days, and yours takes more."),
            (np.log(1e6 / cells) / pace, "`np.log` is the natural logarithm. Use `np.log2`."),
            (np.log2((10 ^ 6) / cells) / pace, "In Python `^` is not a power. A million is `1e6`."),
            (np.log10(1e6 / cells) / pace, "`np.log10` counts tenfold steps. Use `np.log2`."),
            (np.log2(1e6) / pace, _FROM_ONE),
            (np.log2(1e6 - cells) / pace, _FROM_ONE),
            (np.ceil(divisions / pace), "Do not round up: give the fraction of a day too."),
            (
                np.log2(1e7 / cells) / pace,
                "That is for ten million cells, which is what `10e6` means. A million is `1e6`.",
            ),
            (
                np.log2(1e6) / cells / pace,
                "The whole factor, 1e6 / cells, belongs inside the logarithm.",
            ),
        ],
        "After that many days your water does not hold a million cells. If you changed your name, "
        "run the answer again.",
    )
