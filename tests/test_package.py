"""The package as a whole: its layers, its promises, and how it installs."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.util import resolve_name

import pytest

from plankton_lab.workbook.course import OURS, ROOT

LAYERS = ["core", "solvers", "analysis", "display", "models", "workbook", "grading", "cli"]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, errors="replace", **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def layers_imported(source, package):
    """The layers that a file of `package` imports, anywhere in it and by any form of import."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    ours = [name.split(".") for name in names if name.split(".")[0] == "plankton_lab"]
    # The top of the package gathers the public names, and with them the models.
    return {parts[1] if {*parts[1:2]} & {*LAYERS} else "models" for parts in ours}


@pytest.mark.parametrize(
    "source",
    [
        "from ..models.lecture import NPZ",
        "from .. import models",
        "from .. import NPZ",
        "import plankton_lab",
        "import plankton_lab.models.lecture",
        "def later():\n    from plankton_lab.models import lecture",
    ],
)
def test_every_form_of_import_is_seen(source):
    assert layers_imported(source, "plankton_lab.core") == {"models"}


def test_imports_point_one_way():
    for rank, layer in enumerate(LAYERS):
        for path in (ROOT / "plankton_lab" / layer).rglob("*.py"):
            package = ".".join(path.relative_to(ROOT).parts[:-1])
            imported = layers_imported(path.read_text(encoding="utf-8"), package)
            assert imported <= {*LAYERS[: rank + 1]}, path


def test_the_general_layers_name_no_model():
    models = "".join(p.read_text("utf-8") for p in (ROOT / "plankton_lab/models").rglob("*.py"))
    classes = "|".join(re.findall(r"^class (\w+)", models, re.MULTILINE))
    names = re.compile(rf"\b({classes})\b")
    for layer in LAYERS[: LAYERS.index("models")]:
        for path in (ROOT / "plankton_lab" / layer).rglob("*.py"):
            assert names.findall(path.read_text(encoding="utf-8")) == [], path


@pytest.mark.slow
def test_importing_is_light_and_changes_no_setting():
    code = """
import sys, numpy, os
before = numpy.geterr(), numpy.get_printoptions(), dict(os.environ)
import plankton_lab
assert before == (numpy.geterr(), numpy.get_printoptions(), dict(os.environ))
print(*{"matplotlib", "IPython", "ipywidgets", "numba", "nbformat", "tqdm"} & set(sys.modules))
"""
    assert run(sys.executable, "-c", code).split() == []


def test_environment_yml_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = [line for line in project["dependencies"] if "== 'darwin'" not in line]
    wanted = [line.partition(";")[0] for line in wanted]
    listed = re.findall(r"- (\S+>=\S+)", (ROOT / "environment.yml").read_text(encoding="utf-8"))
    assert listed == [f"python{project['requires-python']}", *wanted]


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_it_runs_installed_outside_the_checkout(tmp_path, route):
    source, site = tmp_path / "source", tmp_path / "site é"
    for name in ("plankton_lab", "solutions", "notebooks"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    (source / "docs").mkdir()
    for name in ("pyproject.toml", "README.md", "LICENSE", "docs/glossary.md"):
        shutil.copy(ROOT / name, source / name)
    pip, offline = (
        [sys.executable, "-m", "pip"],
        ["--no-deps", "--no-build-isolation", "--no-index"],
    )
    if route == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", tmp_path, source)
        (target,) = tmp_path.glob("*.whl")
    elif shutil.which("git"):
        git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
            run(*git, *step)
        target = f"git+{source.as_uri()}"
    else:
        pytest.skip("needs git")
    run(*pip, "install", *offline, "--target", site, target)
    carried = site / "plankton_lab/_labs/notebooks"
    assert sorted(path.stem for path in carried.glob("*.py")) == [lab.name for lab in OURS.labs]
    # Only the installed copy has this sentence, so a fall back on the checkout would show.
    lab = site / "plankton_lab/_labs/solutions/00_start_here.py"
    lab.write_text(lab.read_text("utf-8") + "# Installed copy.\n", encoding="utf-8")
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    run(sys.executable, "-m", "plankton_lab", "copy", "labs", "--solutions", **elsewhere)
    notebook = tmp_path / "labs/00_start_here.ipynb"
    assert "Installed copy." in notebook.read_text(encoding="utf-8")
    assert "4 of 4" in run(sys.executable, "-m", "plankton_lab", "check", notebook, **elsewhere)
