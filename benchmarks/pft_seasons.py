"""How often seasons rescue a community that would lose a type.

    python benchmarks/pft_seasons.py [SETS]

It tries up to SETS communities of each kind, with a control: the same test without seasons, which a
cycling face alone can pass.
"""

import sys

import numpy as np

import plankton_lab as plab

INVASIONS = [("P2", ["P1", "Z"]), ("P1", ["P2", "Z"]), ("Z", ["P1"]), ("Z", ["P2"])]
SAMPLES = [("non-PFT", -np.inf), ("non-PFT", -0.02), ("pseudo", -np.inf), ("pseudo", -0.02)]


def keeps_everybody(model: plab.PFT) -> bool:
    """Whether each type can invade the other's food chain, and the grazer either type alone."""
    for invader, residents in INVASIONS:
        start = dict.fromkeys(model.states, 0.0) | dict.fromkeys(residents, 0.2)
        if plab.mean_invasion_rate(model, invader, start, period=365, tolerance=0.002) <= 0:
            return False
    return True


def main(sets: int) -> None:
    survey = plab.pft_survey(1_000_000, seed=1)
    print("class, both rates above, tried, coexist without seasons, only with an amplitude of 0.5")
    for kind, lowest in SAMPLES:
        pool = survey.sets(kind)
        chosen = np.flatnonzero(np.minimum(pool["lambda_D"], pool["lambda_F"]) > lowest)[:sets]
        models = [survey.model(kind, index) for index in chosen]
        steady = np.array([keeps_everybody(model) for model in models])
        seasonal = np.array([keeps_everybody(model.replace(amplitude=0.5)) for model in models])
        rescued = np.sum(seasonal & ~steady)
        print(f"{kind:<8}{lowest:6}{len(models):5}{steady.sum():5}{rescued:5}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
