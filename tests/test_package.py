"""The package as a whole: its layers, its promises, and how it installs."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from plankton_lab.workbook.course import ROOT, lab_names

LAYERS = ["core", "solvers", "analysis", "display", "models", "workbook", "grading", "cli"]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, errors="replace", **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_imports_point_one_way():
    package = ROOT / "plankton_lab"
    for path in package.rglob("*.py"):
        parts = path.relative_to(package).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            leaves_folder = isinstance(node, ast.ImportFrom) and node.level == len(parts)
            if leaves_folder and node.module and parts[0] in LAYERS:
                assert LAYERS.index(node.module.split(".")[0]) <= LAYERS.index(parts[0]), path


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
    wanted = [line for line in project["dependencies"] if ";" not in line]
    listed = re.findall(r"- (\S+>=\S+)", (ROOT / "environment.yml").read_text(encoding="utf-8"))
    assert listed == [f"python{project['requires-python']}", *wanted]


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_it_runs_installed_outside_the_checkout(tmp_path, route):
    source, site = tmp_path / "source", tmp_path / "site é"
    for name in ("plankton_lab", "solutions", "notebooks"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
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
    assert sorted(path.stem for path in carried.glob("*.py")) == lab_names()
    # Only the installed copy has this sentence, so a fall back on the checkout would show.
    lab = site / "plankton_lab/_labs/solutions/00_start_here.py"
    lab.write_text(lab.read_text("utf-8") + "# Installed copy.\n", encoding="utf-8")
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    run(sys.executable, "-m", "plankton_lab", "copy", "labs", "--solutions", **elsewhere)
    notebook = tmp_path / "labs/00_start_here.ipynb"
    assert "Installed copy." in notebook.read_text(encoding="utf-8")
    assert "4 of 4" in run(sys.executable, "-m", "plankton_lab", "check", notebook, **elsewhere)
