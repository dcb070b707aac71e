import os
import sys
import threading
import warnings

import numpy as np
import pytest

import plankton_lab as plab

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def test_the_axes_follow_the_names_and_then_the_result():
    table = plab.sweep(lambda a, b: (a, b, a * b), b=np.arange(40), a=[2, 3])
    assert table.shape == (40, 2, 3)
    assert (table[..., 2] == np.outer(np.arange(40), [2, 3])).all()


@pytest.mark.parametrize("kind", [plab.TwoHabitats, plab.FishPlankton])
def test_threads_give_exactly_what_a_loop_gives(kind):
    def end(delay, f):
        return plab.simulate(kind(delay=delay, f=f), {"p": 0.35, "h": 1.0}, times=[50]).final["h"]

    fish = [0.1, 0.2, 0.3, 0.4]
    looped = [[end(delay, f) for f in fish] for delay in (0, 2.5)]
    assert np.array_equal(plab.sweep(end, delay=[0, 2.5], f=fish), looped)


def test_it_runs_and_shows_its_progress_where_threads_are_refused(monkeypatch, capsys):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert plab.sweep(lambda a: 2 * a, a=[1, 2, 3]).tolist() == [2, 4, 6]
    assert "3/3" in "".join(capsys.readouterr())


def test_every_core_gets_a_call_at_once():
    meeting = threading.Barrier(CORES, timeout=20)
    assert sorted(plab.sweep(lambda x: meeting.wait(), x=range(CORES))) == list(range(CORES))


def test_the_bar_can_be_hidden_and_avoids_a_notebooks_stderr(capsys, monkeypatch):
    plab.sweep(lambda x: x, x=[1, 2, 3], progress=False)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setitem(sys.modules, "ipykernel", sys.modules.get("ipykernel", object()))
    plab.sweep(lambda x: x, x=[1, 2, 3])
    shown = capsys.readouterr()
    assert "3/3" in shown.out and not shown.err


def test_a_failure_names_its_values_and_stops_the_rest():
    calls = []
    with pytest.raises(ZeroDivisionError) as failure:
        plab.sweep(lambda x: calls.append(x) or 1 / x, x=range(100_000))
    assert failure.value.__notes__ == ["In the sweep, at x = 0."] and len(calls) < 10 * CORES


@pytest.mark.parametrize(
    ("measure", "values", "error", "words"),
    [
        (plab.TwoHabitats(), {"f": [1]}, TypeError, "Give a function"),
        (abs, {}, TypeError, "Give a function"),
        (lambda f: f, {"f": 0.1}, ValueError, "list of values"),
        (lambda f: f, {"f": []}, ValueError, "list of values"),
        (lambda f: None, {"f": [1]}, TypeError, "real numbers"),
        (lambda f: 1j, {"f": [1]}, TypeError, "real numbers"),
        (lambda f: np.ones(f), {"f": [1, 2]}, ValueError, "same shape"),
        (lambda f: np.ones(10**5), {"f": range(10**4)}, MemoryError, "Return less"),
    ],
)
def test_bad_requests_name_the_cause(measure, values, error, words):
    with pytest.raises(error, match=words):
        plab.sweep(measure, **values)
