import tarfile
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """The files that commit 722f818 wrote. Copy what a test changes."""
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(Path(__file__).parent / "released/722f818.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder
