"""The manual's examples run, and its lists are complete."""

import math
import re

import pytest

import plankton_lab as plab
from plankton_lab.workbook.course import OURS, ROOT
from plankton_lab.workbook.sittings import sittings


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_library_guide_runs(plt):
    namespace = {}
    for example in re.findall(r"```python\n(.*?)```", page("docs/library.md"), re.S):
        exec(example, namespace)
    # Rosenzweig and MacArthur's model has its Hopf point at 1 + 2 P*.
    hopf = plab.bifurcations(namespace["Pond"](), "capacity", (0.1, 4)).points[-1]
    assert hopf.value == pytest.approx(1 + 2 * 0.3 / 0.7)
    assert namespace["onset"] == pytest.approx(math.pi / 2)
    assert namespace["result"].parameters["capacity"] == pytest.approx(1.5, rel=0.1)


def test_the_library_guide_lists_every_public_name():
    assert [name for name in plab.__all__ if f"`{name}`" not in page("docs/library.md")] == []


@pytest.mark.parametrize("lab", OURS.labs[1:], ids=lambda lab: lab.name)
def test_both_course_maps_give_the_lab_its_own_title_and_time(lab):
    title = re.search(r"^# # Lab \d+\. (.*)", lab.source, re.M)[1]
    minutes = " + ".join(map(str, sittings(lab.source)))
    for course_map in (page("README.md"), OURS.lab("00").source):
        (row,) = re.findall(rf"^(?:# )?\| \[?{lab.number}\b.*", course_map, re.M)
        assert f"| {title} |" in row and row.endswith(f"| {minutes} |")
