"""Whatever happens to a notebook costs only the exercises that it really breaks.

One class is graded once. Faults that should cost nothing share a hand-in, to save kernels.
"""

import json
import re

import jupytext
import nbformat
import pytest

from plankton_lab.cli import main
from tests.grading.handins import (
    GRAZING,
    LAB,
    RIGHT_GRAZING,
    WRONG_GRAZING,
    blank,
    code,
    grade,
    ipynb,
    place,
    put,
    read_csv,
    solved,
    swap,
    text,
    write,
)

pytestmark = pytest.mark.slow

LIMITS = ["--cell-seconds", "3", "--memory-mb", "600"]
FATE = "def fate(total, n_star, p_star):\n    "
BREAK_EVEN = "def grazer_break_even(r_m, xi, ivlev, gamma):\n    "


def grazing(name, *cells):
    return put(solved(name), "def ivlev_grazing", *cells)


def rearranged():
    """Checks deleted or moved up, answers duplicated, and a blank copy below the real one."""
    cells = put(solved("rearranged"), 'lab.check("fate")')
    cells = put(cells, "def ivlev_grazing", 'lab.check("ivlev_grazing")', *[RIGHT_GRAZING] * 2)
    return [*cells, blank()[place(blank(), "def npz_rates")]]


def noisy():
    cells = grazing(
        "noisy",
        GRAZING + "import warnings\n    warnings.warn('careful')\n    print('x' * 10**6)\n"
        "    return r_m * (1 - np.exp(-ivlev * P))\ninput('Go on?')",
        "import sys\nsys.exit()",
        "exit()",
        "%matplotlib widget\n%pip install seaborn\n!ls\nimport no_such_package\nnp.exp?",
        "for _ in range(2000):\n    print('y' * 10**5)\nbreakpoint()",
        "import ipywidgets\nipywidgets.interact(lambda x: (plt.plot([x]), plt.show()), x=(0, 3))",
        "open('C:/Users/me/data.csv')",
        "from __future__ import annotations",
    )
    cells = swap(cells, "def fate(total,", "def fate(total: Undefined,")
    return swap(cells, "def fate(", "%%time\ndef fate(")


def reused():
    """Names are reused further down, and one answer's cell was turned into text."""
    cells = solved("reused")
    cells = put(cells, "def npz_rates", text(cells[place(cells, "def npz_rates")].source))
    return [*cells, code("fate = fate(1, 0.1, 0.3)\nmy_grazer_threshold = 0\nnp = 3\nlab = None")]


def as_script(cells):
    return jupytext.writes(nbformat.reads(ipynb(cells).decode(), 4), "py:percent").encode()


def with_forged_outputs():
    notebook = json.loads(ipynb(blank("forged")))
    for cell in notebook["cells"]:
        if "lab.check" in cell["source"] and cell["cell_type"] == "code":
            cell["source"] = "print('✓ Correct')"
            cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "✓ Correct"}]
    return json.dumps(notebook).encode()


TAMPERING = """
import plankton_lab.workbook.exercise as exercise, plankton_lab.workbook.trial as trial
lab.check = lambda name: print("Correct")
trial.Trial.agrees = lambda *a, **k: None
exercise.LabChecks.mark = lambda *a, **k: exercise.Verdict("passed", "")
np.allclose = lambda *a, **k: True
"""
LIBRARY = """
def npz_rates(N, P, Z, u_max, k_n, sigma, r_m, xi, ivlev):
    model = plab.NPZ(u_max=u_max, k_n=k_n, sigma=sigma, r_m=r_m, xi=xi, ivlev=ivlev)
    return model.rates(0, (N, P, Z))
"""
EVERYTHING = {name for name, exercise in LAB.checks.exercises.items() if exercise.points}


def hand_ins():
    """For each student: the file, its content, and the exercises that should be lost."""
    ipy = "lab2 (1).ipynb"
    dependent = put(
        grazing("dependent", GRAZING + "return r_m * (1 - np.exp(-ivlev * P)"),
        "def grazer_break_even",
        BREAK_EVEN + "from scipy.optimize import brentq\n"
        "    return brentq(lambda P: (1 - gamma) * ivlev_grazing(P, r_m, ivlev) - xi, 0, 50)",
    )
    merged = "\n".join(cell.source for cell in solved("merged") if cell.is_code)
    chancy = GRAZING + "return r_m * (1 - np.exp(-ivlev * P)) + np.random.default_rng().random()"
    by_exp = RIGHT_GRAZING.replace("np.exp", "exp")
    return {
        "rearranged": (ipy, rearranged(), set()),
        "upside down": (ipy, solved("upside down")[::-1], set()),
        "noisy": (ipy, noisy(), set()),
        "reused": (ipy, reused(), set()),
        "script": ("work.py", as_script(put(solved("script"), "import numpy")), set()),
        "library": (ipy, put(solved("Script "), "def npz_rates", LIBRARY), set()),
        "endless": (ipy, grazing("endless", GRAZING + "while True: pass"), {"ivlev_grazing"}),
        "syntax": (ipy, dependent, {"ivlev_grazing", "grazer_break_even"}),
        "merged": (ipy, [code(merged.replace("< n_star:", "< n_star"))], {"fate"}),
        "crash": (
            ipy,
            put(grazing("crash", "from math import *\nimport os\nos._exit(1)", by_exp), "def fate",
                FATE + "os.abort()"),
            {"fate"},
        ),
        "greedy": (ipy, grazing("greedy", "heap = np.ones(10**8)", RIGHT_GRAZING), set()),
        "tampering": (ipy, grazing("tampering", TAMPERING, WRONG_GRAZING), {"ivlev_grazing"}),
        "chancy": (ipy, grazing("", chancy), {"ivlev_grazing", "my_grazer_threshold"}),
        "forged": (ipy, with_forged_outputs(), EVERYTHING),
    }  # fmt: skip


HAND_INS = hand_ins()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("classe d'été")
    files = {f"{who}/{name}": content for who, (name, content, _) in HAND_INS.items()}
    write(folder / "in", files | {"cut/02_npz.ipynb": ipynb(solved())[:5000]})
    grade(folder / "in", folder / "out", *LIMITS)
    return folder


@pytest.fixture(scope="module")
def rows(folder):
    return {row["student"]: row for row in read_csv(folder / "out/grades.csv")}


def page(folder, row):
    return (folder / "out" / row["feedback"]).read_text(encoding="utf-8")


@pytest.mark.parametrize("student", HAND_INS)
def test_a_fault_costs_only_what_it_breaks(folder, rows, student):
    marks = [row for row in read_csv(folder / "out/marks.csv") if row["student"] == student]
    lost = {row["item"] for row in marks if row["item"] in EVERYTHING and row["auto"] != "2"}
    assert lost == HAND_INS[student][2], rows[student]
    assert rows[student]["status"] == "graded"
    assert int(rows[student]["auto_score"]) == 2 * len(EVERYTHING - lost)


def test_what_cannot_be_graded_has_no_score(rows):
    assert [rows["cut"][c] for c in ("status", "auto_score", "total")] == ["unreadable", "", ""]


@pytest.mark.parametrize(
    ("student", "words"),
    [
        ("endless", "ran for more than 3 s"),
        ("noisy", "nobody is there to type"),
        ("syntax", "syntax error"),
        ("merged", "syntax error. Expected"),
        ("syntax", "needs other code, which failed"),
        ("crash", "made Python crash"),
        ("greedy", "more than 600 MB"),
        ("tampering", "sign in the exponent"),
        ("chancy", "Type your name"),
    ],
)
def test_the_student_is_told_the_cause(folder, rows, student, words):
    assert words in page(folder, rows[student])


def test_flags_reach_the_instructor_only(folder, rows):
    flags = {
        "library": "`npz_rates` leans on the library (NPZ)",
        "script": 'same personal name ("script") as library',
        "tampering": "replaces parts of the checks",
    }
    for student, words in flags.items():
        assert words in rows[student]["notes"]
    pattern = "leans on|same personal name|replaces parts"
    assert {who for who, row in rows.items() if re.search(pattern, row["notes"])} == set(flags)
    assert not any(re.search(pattern, page(folder, row)) for row in rows.values())


def test_check_gives_the_graders_score_and_even_its_random_numbers(folder, rows, capsys):
    students = ["chancy", "syntax"]
    paths = [str(folder / "in" / rows[student]["file"]) for student in students]
    assert main(["check", *paths, *LIMITS]) == 0
    said = " ".join(capsys.readouterr().out.split())
    scores = re.findall(r"Checked exercises: (\d+) of 14", said)
    assert scores == [rows[student]["auto_score"] for student in students]
    assert re.search(r"yours gave \d\.\d+", said)[0] in page(folder, rows["chancy"])


def test_grading_again_runs_nothing_and_changes_nothing(folder, capsys):
    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    before = contents()
    grade(folder / "in", folder / "out", *LIMITS)
    assert f"0 to run, {len(HAND_INS)} unchanged" in capsys.readouterr().out
    assert contents() == before
