"""A user's program, written against release 1.0.0. It must give the same results for good."""

import numpy as np

import plankton_lab as plab
from plankton_lab.workbook.exercise import checks_of


class Lake(plab.Model):
    """Its own names are ones that a later release might have wanted."""

    states = ("P", "Z")
    depth = 2.0
    past = 0.3
    z = plab.parameter(0.5, "z", "the grazer's yield", "", positive=True)
    layers = 3.0

    def transport(self, P):
        return P / self.layers

    def rates(self, t, state, above=1.0):
        P, Z = state
        grazing = self.depth * P / (above + P) * Z
        return P * (1 - self.transport(P)) - grazing, self.z * grazing - self.past * Z


def results():
    start = {"N": 2.0, "P": 0.01, "Z": 0.01}
    lake, lagoon, fish = Lake(), plab.HarvestedNPZ(), plab.FishPlankton()
    diagram = plab.bifurcations(plab.NPZ(), "total", (0.05, 4))
    cycle = plab.limit_cycle(lake, {"P": 1, "Z": 0.5})
    (steady,) = (e for e in plab.equilibria(plab.NPZ(), total=2) if e.stable)
    paths = plab.ensemble(lagoon, {"N": 1, "P": 0.5, "Z": 0.5}, 5, sigma=0.1, paths=20, seed=3)
    habitats = plab.simulate(plab.TwoHabitats(delay=0.5), {"p": 0.5, "h": 1.0}, 3)
    swept = plab.sweep(lambda h: plab.HarvestedNPZ(h=h).r1(), progress=False, h=[0.1, 0.2])
    wrong = {"cells_after": lambda cells, divisions, days: cells * 2 * divisions * days}
    found = {
        "run": [*plab.simulate(plab.NPZ(), start, 30).final.values()],
        "times": plab.simulate(plab.NP(), {"N": 2, "P": 0.01}, times=[0, 3, 9])["P"],
        "own model": [*plab.simulate(lake.replace(depth=1.5), {"P": 1, "Z": 0.5}, 20).final.values()],
        "own cycle": [cycle.period, cycle.high["P"]],
        "own points": [p.value for p in plab.bifurcations(lake, "layers", (0.1, 4)).points],
        "points": [point.value for point in diagram.points],
        "hopf": [direction.supercritical for direction in plab.hopf_directions(diagram)],
        "equilibrium": [*steady.state.values()],
        "jacobian": plab.jacobian(plab.NPZ(), steady.state),
        "invasion": plab.invasion_rate(lake, "Z", {"P": 3, "Z": 0}),
        "year": plab.yearly_cycle(plab.SeasonalChain()).log10("P").max(),
        "delay": [*plab.simulate(fish.replace(delay=1), {"p": 0.5, "h": 1.0}, 10).final.values()],
        "lattice": habitats["p"][-1, ::16],
        "noise": paths["P"][-1].mean(),
        "harvest": [lagoon.r0(), lagoon.r1()],
        "survey": plab.pft_survey(2000, seed=1).valid,
        "sweep": swept,
        "water": [*vars(plab.Lab("02").my_water("Zoë")).values(), checks_of("00").water(7).cells],
        "mark": checks_of("00").mark("cells_after", wrong, seed=1).status == "wrong",
    }  # fmt: skip
    return {name: np.ravel(value).astype(float).tolist() for name, value in found.items()}
