"""Wheels for the browser, packed from what is installed here, so that no network is needed."""

import base64
import csv
import hashlib
import importlib.metadata
import importlib.util
import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ... import __version__
from ..course import OURS, ROOT, CourseLab
from ..handout import course_files

# Pure Python that the labs need and Pyodide lacks.
_BORROWED = ("comm", "ipywidgets", "et_xmlfile", "openpyxl")
_WHEEL = b"Wheel-Version: 1.0\nGenerator: plankton-lab\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_wheels(folder: Path, labs: Sequence[CourseLab]) -> list[str]:
    """Write them all, and return their names. Ours is the last."""
    folder.mkdir(parents=True)
    names = []
    for name in _BORROWED:
        installed = importlib.metadata.distribution(name)
        about = {
            file.name: file.read_binary()
            for file in installed.files or ()
            if ".dist-info" in file.parts[0] and file.name.startswith(("METADATA", "LICEN"))
        }
        names.append(_pack(folder, name, installed.version, dict(_package(name)), about))
    # An own course rides in the wheel: on plain http, a kernel cannot see the notebooks' folder.
    carried = {name: text.encode() for name, text in course_files(labs).items()}
    carried |= _below(OURS.folder, ROOT, skip="answers")
    files = dict(_package("plankton_lab"))
    files |= {f"plankton_lab/_labs/{name}": content for name, content in carried.items()}
    metadata = f"Metadata-Version: 2.1\nName: plankton-lab\nVersion: {__version__}\nLicense: MIT\n"
    return [
        *names,
        _pack(folder, "plankton_lab", __version__, files, {"METADATA": metadata.encode()}),
    ]


def _package(name: str) -> Iterator[tuple[str, bytes]]:
    folder = Path(importlib.util.find_spec(name).origin).parent  # type: ignore[union-attr, arg-type]
    return _below(folder, folder.parent, skip="_labs")


def _below(folder: Path, root: Path, skip: str) -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not {skip, "tests", "__pycache__"} & {
            *path.relative_to(folder).parts
        }:
            yield path.relative_to(root).as_posix(), path.read_bytes()


def _pack(
    folder: Path, name: str, version: str, files: Mapping[str, bytes], about: Mapping[str, bytes]
) -> str:
    info = f"{name}-{version}.dist-info"
    files = {**files, **{f"{info}/{file}": data for file, data in about.items()}}
    files[f"{info}/WHEEL"] = _WHEEL
    record = csv.writer(rows := io.StringIO())
    for file, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        record.writerow([file, f"sha256={digest}", len(data)])
    record.writerow([f"{info}/RECORD", "", ""])
    path = folder / f"{name}-{version}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for file, data in (files | {f"{info}/RECORD": rows.getvalue().encode()}).items():
            wheel.writestr(file, data)
    return path.name
