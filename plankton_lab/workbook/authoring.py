"""All that the checks of a lab need, ours or an instructor's. docs/writing-labs.md is its guide."""

from .exercise import LabChecks
from .trial import Formula, Inputs, Ranges, Trial, Wrong, reworded
from .water import Draw

__all__ = ["Draw", "Formula", "Inputs", "LabChecks", "Ranges", "Trial", "Wrong", "reworded"]
