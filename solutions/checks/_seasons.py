"""What the checks of the seasonal labs share."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

from plankton_lab.workbook.authoring import Formula, Trial, Wrong


class _Lake(SimpleNamespace):
    """Parameters that list their names for a student who asks for another, such as `lake.p`."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # copying and NumPy probe for special methods
            raise AttributeError(name)
        raise Wrong(
            f"`lake` has no such parameter. Here it carries {', '.join(vars(self))}.",
            f"You asked for `lake.{name}`.",
        )


def with_lake(trial: Trial, parameters: Mapping[str, Any], *leading: str) -> Formula:
    """Call the answer with the `leading` inputs, then a lake that holds only the `parameters`."""

    def answer(x: SimpleNamespace) -> Any:
        lake = _Lake(**{name: getattr(x, name) for name in parameters})
        return trial.call(*(getattr(x, name) for name in leading), lake)

    return answer
