"""What lab 15 says in general, and its one download."""

import ast
import hashlib
import os
from pathlib import Path

import numpy as np
import pytest

import plankton_lab as plab
from plankton_lab.workbook.course import OURS
from tests.browser import served

SOURCE = OURS.lab("15").source


def given(name):
    """One of the lab's own functions."""
    (node,) = (n for n in ast.parse(SOURCE).body if getattr(n, "name", "") == name)
    exec(ast.unparse(node), variables := {"np": np, "plab": plab})
    return variables[name]


@pytest.mark.parametrize("ivlev", [0.4, 0.5, 2.0])
def test_only_the_rich_bottle_rules_out_a_wrong_ivlev_constant(ivlev):
    data, misfit = given("twin_data"), given("twin_misfit")
    poor, rich = (
        min(misfit(counts, N, r_m=r, ivlev=ivlev) for r in np.arange(0.3, 1.2, 0.01))
        for N, counts in ((1, data(1.0)), (4, data(4.0)))
    )
    assert poor < 0.2 and rich > 0.4


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*identified")
def test_intervals_hold_the_truth_in_about_19_twins_of_20():
    start, days, held = {"N": 4.0, "P": 0.01, "Z": 0.01}, np.arange(2.0, 61, 2), 0
    truth = plab.simulate(plab.NPZ(), start, times=days)
    for seed in range(60):
        noise = np.random.default_rng(seed).lognormal(0, 0.2, (2, 30))
        data = plab.Observations(days, P=truth["P"] * noise[0], Z=truth["Z"] * noise[1])
        fit = plab.fit(plab.NPZ(), start, data, {"r_m": (0.1, 5), "ivlev": (0.1, 5)}, starts=1)
        held += fit.intervals["r_m"][0] < 0.5 < fit.intervals["r_m"][1]
    assert 53 <= held < 60


def test_the_public_file_is_fetched_checked_or_asked_for(tmp_path, monkeypatch, capsys):
    fetch, content = given("public_file"), b"time,algae\n0,1\n"
    digest = hashlib.sha256(content).hexdigest()
    (tmp_path / "server").mkdir()
    (tmp_path / "server/C1.csv").write_bytes(content)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with served(tmp_path / "server") as (address, _):
        assert fetch(f"{address}/C1.csv", digest).read() == content
        assert fetch(f"{address}/C1.csv", "0" * 64) is None
        assert "not the published" in capsys.readouterr().out
        assert fetch(f"{address}/gone.csv", digest) is None
        assert "beside this notebook" in capsys.readouterr().out
        (tmp_path / "gone.csv").write_bytes(content)
        assert fetch(f"{address}/gone.csv", digest).read() == content


@pytest.mark.slow
@pytest.mark.skipif("PLANKTON_LAB_DATA" not in os.environ, reason="needs the public files")
def test_the_real_section_gives_the_figures_of_its_text(plt, monkeypatch):
    monkeypatch.chdir(Path(os.environ["PLANKTON_LAB_DATA"]))  # a saved copy, so nothing is fetched
    assert Path("C1.csv").is_file()
    cell = SOURCE.partition("download = False")[2].partition("# %%")[0].replace("plt.show()", "")
    (bounds,) = (line for line in SOURCE.splitlines() if line.startswith("bounds = "))
    names = {"plab": plab, "public_file": given("public_file"), "download": True}
    exec(f"{bounds}\n{cell}", names)
    fit = names["real_fit"]
    assert (fit.rms, fit.constant_rms) == pytest.approx((0.36, 0.56), abs=0.005)
