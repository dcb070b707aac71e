"""`plankton-lab site`: builds JupyterLite around the labs."""

import importlib.util
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
from jupyter_core.paths import jupyter_path
from nbformat.v4 import new_markdown_cell

from ..course import CourseLab
from ..handout import remember, require_sound, write_files
from ..notebooks import GLOSSARY, glossary_text, lab_notebook, notebook_text
from ..server import SETTINGS
from .wheels import write_wheels

# The release that the tests run. The kernel's own choice is later, and untried.
PYODIDE = "314.0.3"
_PACKAGES = ("ipython", "matplotlib", "numpy", "pillow", "scipy", "tqdm")
_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_EXTENSIONS = (_KERNEL, "@jupyter-widgets/jupyterlab-manager")
# Seen from the kernel's script, which lies in extensions/_KERNEL/static.
_WHEELS = "../../../../wheels"
_OURS = "plankton-lab-site.json"
_NOTE = """\
> **Your work is kept in this browser only,** and the browser may clear it. After each sitting, save
> and choose **File > Download**. To bring a notebook back, drag it into the file list on the left.
> Python takes up to a minute to load. If a cell never ends, choose **Kernel > Restart Kernel**."""


def write_site(folder: Path, labs: Sequence[CourseLab], pyodide: Path | None = None) -> None:
    """Write the site into `folder`. An earlier one is replaced, and other files there stay."""
    if not all(map(importlib.util.find_spec, ["jupyterlite_core", "jupyterlite_pyodide_kernel"])):
        raise ValueError(
            'This needs the extra named site. In the project\'s folder, run: pip install ".[site]". '
            "Or use: python launch.py site FOLDER"
        )
    if folder.is_file():
        raise ValueError(f"{folder} is a file. Name a folder for the site.")
    if pyodide:
        _require_pyodide(pyodide)
    require_sound(labs)
    with tempfile.TemporaryDirectory(prefix="plankton-lab-") as scratch:
        site = _built(Path(scratch), labs)
        wheels = write_wheels(site / "wheels", labs)
        if pyodide:
            shutil.copytree(pyodide, site / "pyodide")
        _configure(site / "jupyter-lite.json", wheels, is_offline=bool(pyodide))
        write_files(site, {"index.html": _first_page(labs, wheels[-1])})
        remember(labs)
        _publish(site, folder)


def _require_pyodide(folder: Path) -> None:
    cure = f"Unpack all of pyodide-{PYODIDE}.tar.bz2, and name the folder that holds pyodide.mjs."
    try:
        lock = json.loads((folder / "pyodide-lock.json").read_bytes())
        python, packages = lock["info"]["python"], lock["packages"]
        files = ["pyodide.mjs", "pyodide.asm.wasm", "python_stdlib.zip"]
        for name in (needed := [*_PACKAGES, "jedi", "micropip"]):
            entry = packages[re.sub(r"[_.]", "-", name).lower()]
            files.append(entry["file_name"])
            needed += [other for other in entry["depends"] if other not in needed]
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(f"{folder} is not a Pyodide with NumPy and SciPy. {cure}") from None
    if not python.startswith("3.14."):
        raise ValueError(f"That Pyodide has Python {python}, and the kernel needs 3.14. {cure}")
    if missing := [file for file in files if not (folder / file).is_file()]:
        raise ValueError(f"{folder} lacks {missing[0]}. {cure}")


def _built(scratch: Path, labs: Sequence[CourseLab]) -> Path:
    files = {f"files/{lab.name}.ipynb": _browser_notebook(lab) for lab in labs}
    if any(f"]({GLOSSARY}" in lab.source for lab in labs):
        files[f"files/{GLOSSARY}"] = glossary_text()
    options = {
        "apps": ["lab"],
        "contents": ["files"],
        "federated_extensions": [*map(_extension, _EXTENSIONS)],
        "ignore_sys_prefix": ["federated_extensions"],  # whatever else is installed stays out
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "output_dir": "site",
    }
    write_files(
        scratch, files | {"jupyter_lite_config.json": json.dumps({"LiteBuildConfig": options})}
    )
    command = [sys.executable, "-X", "utf8", "-m", "jupyterlite_core", "build"]
    done = subprocess.run(command, cwd=scratch, capture_output=True)
    if done.returncode:
        said = (done.stdout + done.stderr).decode(errors="replace").splitlines()[-15:]
        raise ValueError("\n".join(["JupyterLite could not build the site. It said:", *said]))
    return scratch / "site"


def _extension(name: str) -> str:
    for folder in [Path(sys.prefix, "share/jupyter"), *map(Path, jupyter_path())]:
        if (folder / "labextensions" / name / "package.json").is_file():
            return str(folder / "labextensions" / name)
    raise ValueError(f'The extension {name} is missing. Install again, with: pip install ".[site]"')


def _browser_notebook(lab: CourseLab) -> str:
    notebook = lab_notebook(lab)
    notebook.cells.insert(0, new_markdown_cell(_NOTE, id="browser"))
    notebook.metadata.kernelspec.update(name="python", display_name="Python (Pyodide)")
    return notebook_text(notebook)


def _configure(path: Path, wheels: Sequence[str], *, is_offline: bool) -> None:
    from jupyterlite_pyodide_kernel.constants import PYODIDE_CDN_URL, PYODIDE_VERSION

    home = "./pyodide" if is_offline else PYODIDE_CDN_URL.replace(PYODIDE_VERSION, PYODIDE)
    whole = json.loads(path.read_bytes())
    config: dict[str, Any] = whole["jupyter-config-data"]
    config.setdefault("litePluginSettings", {}).setdefault(f"{_KERNEL}:kernel", {}).update(
        pyodideUrl=f"{home}/pyodide.mjs",
        disablePyPIFallback=is_offline,
        loadPyodideOptions={"packages": [*_PACKAGES, *(f"{_WHEELS}/{name}" for name in wheels)]},
    )
    documents = "@jupyterlab/docmanager-extension:plugin"
    config["settingsOverrides"] = SETTINGS | {
        documents: SETTINGS[documents] | {"autosaveInterval": 10}
    }
    config |= {"appName": "Plankton Lab", "exposeAppInBrowser": True}
    path.write_text(json.dumps(whole, indent=1), encoding="utf-8")


def _first_page(labs: Sequence[CourseLab], wheel: str) -> str:
    def found(pattern: str, lab: CourseLab) -> str:
        match = re.search(pattern, lab.student_text, re.M)
        return match[1] if match else ""

    rows = [
        {
            "lab": lab,
            "title": found(r"^# # (?:Lab \d+\. )?(.*)", lab) or lab.name,
            "minutes": found(r"\*\*Time:\*\* about (\d+) minutes", lab),
        }
        for lab in labs
    ]
    page = Path(__file__).with_name("index.html").read_text(encoding="utf-8")
    return jinja2.Template(page, autoescape=True).render(rows=rows, wheel=wheel)


def _publish(site: Path, folder: Path) -> None:
    names = sorted(path.name for path in site.iterdir())
    earlier = json.loads((folder / _OURS).read_bytes()) if (folder / _OURS).is_file() else []
    for name in names:
        if (folder / name).exists() and name not in earlier:
            raise ValueError(f"The site would replace your {folder / name}. Name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    write_files(folder, {_OURS: json.dumps(sorted({*names, *earlier}))})  # first, to allow a retry
    for path in [path for path in folder.iterdir() if path.name in earlier]:
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    shutil.copytree(site, folder, dirs_exist_ok=True)
    write_files(folder, {_OURS: json.dumps(names)})
