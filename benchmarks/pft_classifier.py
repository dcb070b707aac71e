"""How often the invasion rates misjudge a community, against long simulations.

    python benchmarks/pft_classifier.py [SETS]

SETS random communities of each class are tried where a face cycles, and a third as many where
neither does. The method and the results are in docs/models/pft.md.
"""

import sys
from collections import Counter

import numpy as np

import plankton_lab as plab
from plankton_lab.models.pft.equations import grazed_state

KINDS = ("bona fide", "pseudo", "non-PFT")
RIVAL = {"P1": "P2", "P2": "P1"}
FATES = {
    ("P1 P2", "P1 P2"): "bona fide",
    ("P1", "P2"): "pseudo",
    ("P1", "P1"): "non-PFT",
    ("P2", "P2"): "non-PFT",
}


def a_face_cycles(model: plab.PFT) -> bool:
    """Whether D or F is unstable within its own face, which the trace decides."""
    for i, resident in enumerate(RIVAL):
        _, P, Z, _ = grazed_state(model, i + 1)
        if plab.jacobian(model, {resident: P, RIVAL[resident]: 0, "Z": Z})[i, i] > 0:
            return True
    return False


def survivors(model: plab.PFT, resident: str) -> str:
    """Which types are left long after a trace of the rival joins the settled resident."""
    settled = plab.simulate(model, {resident: 0.3, RIVAL[resident]: 0, "Z": 0.05}, times=[1000])
    state = {name: 0.999999 * amount for name, amount in settled.final.items()}
    state[RIVAL[resident]] = 1e-6
    before = np.full(2, np.inf)
    for span in (1000, 2000, 4000, 8000, 16_000, 32_000):
        run = plab.simulate(model, state, span, tolerance=1e-7)
        peaks = np.array([run.log10(name)[len(run.t) // 2 :].max() for name in RIVAL])
        holding = (peaks > -3) & (np.abs(peaks - before) < 0.01)
        lost = (peaks < -40) & (peaks < before) & np.isfinite(before)
        if (holding | lost).all():
            break
        state, before = run.final, peaks
    return " ".join(name for name, peak in zip(RIVAL, peaks, strict=True) if peak > -6)


def averaged_class(model: plab.PFT) -> str:
    try:
        rates = [plab.mean_invasion_rate(model, RIVAL[p], {p: 0.3, "Z": 0.05}) for p in RIVAL]
    except plab.SolverError:
        return "unsettled"
    return model.classify((rates[0], rates[1]))


def main(sets: int) -> None:
    survey = plab.pft_survey(1_000_000, seed=2009)
    strata = []
    print("class at D and F, a face cycles, share of valid sets, tried, wrong, wrong if averaged")
    for kind in KINDS:
        models = [survey.model(kind, index) for index in range(3000)]
        cycling = np.array([a_face_cycles(model) for model in models])
        for cycles, size in ((True, sets), (False, sets // 3)):
            chosen = [models[i] for i in np.flatnonzero(cycling == cycles)[:size]]
            fates = [FATES.get((survivors(m, "P1"), survivors(m, "P2")), "mixed") for m in chosen]
            wrong = np.array(fates) != kind
            averaged = np.array([averaged_class(model) for model in chosen])
            still = np.array(fates) != averaged
            weight = survey.share(kind)[0] * np.mean(cycling == cycles)
            strata.append((cycles, weight, wrong, still))
            print(
                f"{kind:<10}{cycles!s:>6}{weight:8.2%}{len(chosen):5}{wrong.sum():5}{still.sum():5}"
                f"   simulated: {dict(Counter(fates))}"
                f"   called bona fide if averaged: {np.sum(averaged == 'bona fide')}",
                flush=True,
            )
    for column, method in ((2, "at D and F"), (3, "averaged")):
        rows = [(row[1], row[column]) for row in strata if row[0]]
        total = sum(weight for weight, _ in rows)
        rate = sum(weight * wrong.mean() for weight, wrong in rows) / total
        error = np.sqrt(sum(weight**2 * wrong.var() / len(wrong) for weight, wrong in rows)) / total
        print(f"Where a face cycles ({total:.0%}), rates {method} err in {rate:.1%} ± {error:.1%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
