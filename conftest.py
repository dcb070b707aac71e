"""Runs the labs under nbval, which collects only .ipynb: each is converted as it is collected."""

import os

import nbformat
import pytest
from hypothesis import settings
from nbval.plugin import IPyNbFile

from plankton_lab.workbook.notebooks import as_notebook
from plankton_lab.workbook.server import own_kernel

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

EXPECTED_STATUS = {"solutions": "passed", "notebooks": "blank"}

# A notebook's own checks never raise, and ipywidgets swallows errors. This last cell does neither.
AUDIT = """
from plankton_lab.display.explore import LIVE_EXPLORERS as _explorers
from plankton_lab.workbook.exercise import checks_of as _checks_of

_checks = _checks_of({lab!r})
for _name in _checks.exercises:
    _verdict = _checks.mark(_name, globals(), seed=1)
    assert _verdict.status == {status!r}, (_name, _verdict)

assert len(_explorers) >= {explorers}, "an explorer is missing"
for _explorer in list(_explorers):
    for _name, _pictures in _explorer._pictures_at_ends().items():
        assert len(_pictures) > 1, f"the slider {{_name}} changes nothing"
"""


class LabFile(IPyNbFile):
    def collect(self):
        text = self.path.read_text(encoding="utf-8")
        notebook = as_notebook(text)
        audit = AUDIT.format(
            lab=self.path.stem,
            status=EXPECTED_STATUS[self.path.parent.name],
            explorers=min(text.count("plab.explore("), 1),
        )
        notebook.cells.append(nbformat.v4.new_code_cell(audit))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(nbformat, "read", lambda *_, **__: notebook)
            cells = list(super().collect())
        for cell in cells:
            cell.add_marker(pytest.mark.slow)
        return cells


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path, parent):
    found = yield
    is_lab = file_path.suffix == ".py" and file_path.parent.name in EXPECTED_STATUS
    # A lab named on the command line would otherwise be imported as a test module too.
    return [LabFile.from_parent(parent, path=file_path)] if is_lab else found


def pytest_configure(config):
    config.option.nbval_lax = True  # the labs store no outputs to compare
    config.option.nbval_kernel_name = "python3"
    if getattr(config.option, "dist", "no") == "load":
        config.option.dist = "loadfile"  # a notebook's cells must share one kernel
    kernel = own_kernel()
    os.environ.update(kernel.__enter__())
    config.add_cleanup(lambda: kernel.__exit__(None, None, None))


@pytest.fixture
def plt():
    """Pyplot without a screen. Its figures are closed afterwards."""
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    yield plt
    plt.close("all")
