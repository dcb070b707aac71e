import pytest

from plankton_lab.grading import batch
from plankton_lab.grading.marks import store


@pytest.fixture(scope="session", autouse=True)
def commas():
    """The tests read marks.csv with commas, whatever this computer's locale."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "local_delimiter", lambda: ",")
        yield


@pytest.fixture
def no_rehearsal(monkeypatch):
    """Saves the kernel in which `grade` first tries the lab's own solution."""
    monkeypatch.setattr(batch, "_rehearse", lambda *_: None)
