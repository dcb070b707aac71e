"""The equilibria of two prey and one grazer, lettered as by Cropp and Norbury (2009)."""

from collections.abc import Mapping

from ...analysis.equilibria import Equilibrium, equilibria, unforced_structure
from ...core.model import Model
from ...core.validate import unknown_name

# By which of the first prey, the second prey and the grazer are present.
_LETTERS = {"": "O", "1": "A", "12": "B", "2": "C", "1Z": "D", "12Z": "E", "2Z": "F"}


class CriticalPoints(dict[str, Equilibrium]):
    """Equilibria by letter. `populations` names the first prey, the second and the grazer."""

    def __init__(
        self, model: Model, populations: tuple[str, ...], points: Mapping[str, Equilibrium]
    ) -> None:
        super().__init__(points)
        self.model, self.populations = model, populations

    def __missing__(self, letter: str) -> Equilibrium:
        raise KeyError(unknown_name("feasible critical point", letter, self))

    def _repr_markdown_(self) -> str:
        lines = [
            f"| point | {' | '.join(self.populations)} | eigenvalues | |",
            "|:--|--:|--:|--:|:--|:--|",
        ]
        for letter, point in self.items():
            amounts = " | ".join(f"{point.state[name]:.4g}" for name in self.populations)
            spectrum = ", ".join(
                f"{round(z.real, 4) + 0:.4f}" + (f" ± {z.imag:.4f}i" if z.imag else "")
                for z in point.eigenvalues
                if z.imag >= 0
            )
            verdict = "stable" if point.stable else "not stable"
            lines.append(f"| {letter} | {amounts} | {spectrum} | {verdict} |")
        return "\n".join(lines)


def critical_points(model: Model, *, total: float | None = None) -> CriticalPoints:
    """The feasible equilibria of a model whose populations are two prey and then their grazer.

    O is lifeless. A and C hold the first and the second prey alone, and B both. D and F hold the
    first and the second with the grazer, and E all three. A second point of one kind gets a
    prime, as in E'. A closed model needs `total`.
    """
    populations = tuple(model.states[i] for i in unforced_structure(model).populations)
    if len(populations) != 3:
        raise ValueError(
            f"The letters are for two prey and one grazer, but {type(model).__name__} has "
            f"{len(populations)} population(s). Use plab.equilibria for any other model."
        )
    points: dict[str, Equilibrium] = {}
    for point in equilibria(model, total=total):
        present = (role for role, name in zip("12Z", populations, strict=True) if point.state[name])
        letter = _LETTERS.get("".join(present))
        if letter is None:
            raise ValueError(
                f"{populations[2]} can live alone, so it is not a grazer. List the model's states "
                "with the two prey first and their grazer last."
            )
        while letter in points:
            letter += "'"
        points[letter] = point
    ordered = sorted(points, key=lambda letter: (letter != "O", letter))
    return CriticalPoints(model, populations, {letter: points[letter] for letter in ordered})
