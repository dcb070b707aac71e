import os
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp, trapezoid

import plankton_lab as plab
from plankton_lab.models.medvinsky import lattice
from tests.browser import BROWSER, chromium

START = {"p": 0.35, "h": 1.0}
ONLY_MIXING = {"r": 0, "a": 0, "m": 0, "f": 0}


def plain_euler(model, p, h, steps, dt=0.01):
    """The scheme written out, with the whole past kept and averaged afresh at each step."""
    fish = np.where(np.arange(model.cells) < model.cells // 2, model.f, 0)
    meals = []
    for step in range(steps):
        g = model.a * p / (1 + model.b * p)
        meals.append(g)
        t, now = dt * np.arange(step + 1), dt * step
        window = np.append(now - model.delay, t[t > now - model.delay])
        past = [np.interp(window, t, column) for column in np.transpose(meals)]
        mean = trapezoid(past, window) / model.delay if model.delay else g
        lap_p, lap_h = (np.convolve(np.pad(u, 1, "edge"), [1, -2, 1], "valid") for u in (p, h))
        caught = fish * model.n * h**2 / (model.n**2 + h**2)
        p, h = (
            p + dt * (model.r * p * (1 - p) - g * h + model.d * lap_p),
            h + dt * (mean * h - model.m * h - caught + model.d * lap_h),
        )
    return p, h


@pytest.mark.parametrize("delay", [0, 0.004, 0.01, 0.017, 0.03, 0.3, 0.4567, 9])
def test_agrees_with_the_scheme_written_out(delay):
    p, h = np.random.default_rng(0).uniform(0.1, 1, (2, 5))
    model = plab.TwoHabitats(delay=delay, cells=5, d=0.7, a=4, b=3, r=2, f=0.5)
    final = plab.simulate(model, {"p": p, "h": h}, times=[1.0]).final
    assert np.allclose([final["p"], final["h"]], plain_euler(model, p, h, 100), 1e-11, 0)


def test_without_numba_the_runs_are_the_same_to_rounding(monkeypatch):
    def results():
        seas = [plab.TwoHabitats(delay=delay, cells=9) for delay in (0, 0.004, 1.234)]
        runs = [plab.simulate(sea, START, times=[0, 3.333, 10])["h"] for sea in seas]
        with pytest.raises(plab.SolverError, match="too large"):
            plab.simulate(seas[0], {"p": 0.01, "h": 30}, 5)
        return np.array(runs), plab.lyapunov(seas[2], START, 20)

    compiled = results()
    monkeypatch.setitem(sys.modules, "numba", None)
    monkeypatch.delitem(sys.modules, "plankton_lab.models.medvinsky.lattice_kernel")
    monkeypatch.setattr(lattice, "_compiled_loop", lattice._compiled_loop.__wrapped__)
    assert lattice._compiled_loop() is None
    runs, exponent = results()
    assert runs == pytest.approx(compiled[0], rel=1e-11)
    assert exponent == pytest.approx(compiled[1], rel=1e-4)


def orders(model, exact):
    ends = [plab.simulate(model, START, times=[8], step=0.02 / 2**i).final["h"] for i in range(4)]
    return -np.diff(np.log2([np.abs(end - exact).max() for end in ends]))


def test_converges_at_first_order_to_the_ordinary_equations():
    model = plab.TwoHabitats(cells=6, d=0.3)
    exact = solve_ivp(
        lambda t, y: np.ravel(model.rates(t, y.reshape(2, 6))),
        (0, 8), np.repeat([0.35, 1.0], 6), "DOP853", rtol=1e-10, atol=1e-12,
    ).y[6:, -1]  # fmt: skip
    assert orders(model, exact) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("delay", [2.6, np.sqrt(5)])
def test_unmixed_cells_converge_at_first_order_to_the_stirred_model(delay):
    stirred = (plab.FishPlankton(delay=delay, f=f) for f in (0.18, 0))
    exact = [plab.simulate(model, START, times=[8]).final["h"] for model in stirred]
    assert orders(plab.TwoHabitats(cells=2, d=0, delay=delay), exact) == pytest.approx(1, abs=0.1)


def test_the_result_is_continuous_in_the_delay():
    def end(delay):
        return plab.simulate(plab.TwoHabitats(delay=delay), START, times=[20]).final["h"]

    for delay in (0.0, 0.01, 0.02, 2.5):
        assert 0 < np.abs(end(delay + 1e-9) - end(max(delay - 1e-9, 0))).max() < 1e-6


@given(st.integers(2, 70), st.floats(0, 40), st.floats(0, 3), st.integers(0, 99))
def test_diffusion_alone_conserves_each_total(cells, d, delay, seed):
    p, h = np.random.default_rng(seed).random((2, cells))
    model = plab.TwoHabitats(cells=cells, d=d, delay=delay, **ONLY_MIXING)
    run = plab.simulate(model, {"p": p, "h": h}, times=[1, 10])
    assert run["p"].sum(axis=1) == pytest.approx(p.sum(), rel=1e-12)
    assert run["h"].sum(axis=1) == pytest.approx(h.sum(), rel=1e-12)


def test_a_cosine_fades_at_its_exact_rate():
    wave = np.cos(3 * np.pi * (np.arange(64) + 0.5) / 64)
    run = plab.simulate(plab.TwoHabitats(**ONLY_MIXING), {"p": 1 + wave, "h": 0}, times=[100])
    fading = (1 - 0.01 * 0.05 * 4 * np.sin(3 * np.pi / 128) ** 2) ** 10_000
    assert run.final["p"] == pytest.approx(1 + fading * wave, abs=1e-11)


def test_neither_saved_times_nor_pauses_change_the_run(monkeypatch):
    model, times = plab.TwoHabitats(delay=3.5), [0, 0.07, 1.0, 1.0025, 1.01, 300]
    whole = plab.simulate(model, START, times=times)["h"]
    assert whole.shape == (6, 64) and (whole[0] == 1).all()
    assert whole[3] == pytest.approx(0.75 * whole[2] + 0.25 * whole[4], rel=1e-12)
    assert (plab.simulate(model, START, 300).final["h"] == whole[-1]).all()
    assert (plab.simulate(model, START, times=[0]).final["h"] == 1).all()
    monkeypatch.setattr(lattice, "_UPDATES_PER_CALL", 64 * 7)
    assert (plab.simulate(model, START, times=times)["h"] == whole).all()


def test_memory_is_only_the_stored_past_and_what_is_saved():
    model = plab.TwoHabitats(delay=3.5)
    plab.simulate(model, START, times=[1])
    tracemalloc.start()
    plab.simulate(model, START, times=[2500])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 350 * 64 * 8


@pytest.mark.parametrize(
    ("values", "start", "step", "error", "words"),
    [
        ({}, START, 0.5, ValueError, "too large to be stable"),
        ({"d": 60}, START, None, ValueError, "must be below 0.008"),
        ({}, {"p": 0.01, "h": 30}, None, plab.SolverError, "too large to be stable"),
        ({}, {"p": [0.3, 0.4], "h": 1}, None, ValueError, "each of the 64 cells"),
        ({}, {"p": 0.3, "h": -np.ones(64)}, None, ValueError, "h must not be negative"),
        ({}, {"p": np.nan, "h": 1}, None, ValueError, "finite"),
        ({}, {"p": "much", "h": 1}, None, TypeError, "number"),
        ({}, {"P": 0.3, "h": 1}, None, ValueError, "Did you mean 'p'"),
        ({"delay": 1e6}, START, None, MemoryError, "shorter delay"),
        ({"cells": 10**6}, START, None, MemoryError, "fewer times"),
    ],
)
def test_bad_requests_name_the_cause(values, start, step, error, words):
    with pytest.raises(error, match=words):
        plab.simulate(plab.TwoHabitats(**values), start, 10, step=step)


PROBE = """
import sys, plankton_lab as plab
plab.simulate(plab.FishPlankton(delay=1), {"p": 0.35, "h": 1.0}, 1)
assert "numba" not in sys.modules
plab.simulate(plab.TwoHabitats(), {"p": 0.35, "h": 1.0}, 1)
from plankton_lab.models.medvinsky.lattice_kernel import euler_steps
print(sum(euler_steps.stats.cache_hits.values()), euler_steps.stats.cache_path)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache by XDG_CACHE_HOME")
def test_a_read_only_install_caches_elsewhere_or_does_without(tmp_path):
    copy = tmp_path / "plankton_lab"
    shutil.copytree(Path(plab.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    # A file in a folder's place stops even an administrator from writing there.
    blocked = copy / "models" / "medvinsky" / "__pycache__"
    blocked.touch()

    def probe(cache):
        env = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        env["XDG_CACHE_HOME"] = str(cache)
        command = [sys.executable, "-c", PROBE]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).strip()

    assert probe(tmp_path / "cache").startswith(f"0 {tmp_path / 'cache'}")
    assert probe(tmp_path / "cache").startswith("1 ")
    assert probe(blocked) == "0 None"


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_the_browsers_loop_gives_the_same_digits(monkeypatch):
    model, start = plab.TwoHabitats(delay=1.234, cells=9), {"p": 0.35, "h": np.linspace(1, 2, 9)}
    times = [0, 0.005, 3, 3.001, 40]
    compiled = plab.simulate(model, start, times=times)
    source = Path(lattice.__file__).with_name("lattice_kernel.js").read_text(encoding="utf-8")
    call = """([source, given]) => {
        given = given.map(x => Array.isArray(x) ? Float64Array.from(x) : x)
        return [eval(source)(...given), [...given[0]], [...given[7]]]
    }"""

    def in_browser(*given):
        flat = [x.ravel().tolist() if isinstance(x, np.ndarray) else x for x in given]
        reached, given[0].flat, given[7].flat = page.evaluate(call, [source, flat])
        return reached

    monkeypatch.setattr(lattice, "_compiled_loop", lambda: in_browser)
    with chromium() as browser:
        page = browser.new_page()
        run = plab.simulate(model, start, times=times)
    assert all(np.array_equal(run[name], compiled[name]) for name in "ph")
