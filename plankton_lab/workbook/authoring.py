"""All that the checks of a lab need, ours or an instructor's. docs/writing-labs.md is its guide."""

from .exercise import LabChecks
from .inputs import Formula, Inputs, Ranges, random_model
from .outcomes import Wrong, reworded
from .trial import Array, Trial
from .water import Draw, Parameters

__all__ = [
    "Array",
    "Draw",
    "Formula",
    "Inputs",
    "LabChecks",
    "Parameters",
    "Ranges",
    "Trial",
    "Wrong",
    "random_model",
    "reworded",
]
