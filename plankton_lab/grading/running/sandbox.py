"""What a hand-in's kernel can see: a bare environment and, under bubblewrap, little else."""

import functools
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
_THREADS = ("OMP", "OPENBLAS", "MKL", "NUMBA")
_LIBRARY_PATHS = ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "DYLD_FALLBACK_LIBRARY_PATH")


def import_path() -> list[str]:
    """This Python's module path, without the folder that the command happened to be run in."""
    folders = [entry for entry in sys.path if entry and Path(entry) != Path.cwd()]
    return [*folders, str(_PACKAGE.parent)]


def environment(scratch: Path) -> dict[str, str]:
    """A kernel's variables. None is the user's, but for where Windows and Python's libraries are."""
    home, temporary = str(scratch / "home"), str(scratch / "tmp")
    programs = [str(Path(sys.executable).parent), os.defpath]
    variables = {
        **dict.fromkeys(("HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA"), home),
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), temporary),
        **{f"{library}_NUM_THREADS": "1" for library in _THREADS},  # each core has its own hand-in
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": str(scratch / "caches" / "matplotlib"),
        "NUMBA_CACHE_DIR": str(scratch / "caches" / "numba"),
        "PIP_NO_INDEX": "1",
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
    }
    if sys.platform == "win32":
        variables["SYSTEMROOT"] = root = os.environ.get("SYSTEMROOT", r"C:\Windows")
        # Conda keeps NumPy's libraries in the second.
        programs = [programs[0], str(Path(sys.prefix, "Library", "bin")), rf"{root}\System32"]
    for name in (*_LIBRARY_PATHS, "PYTHONHOME"):
        if folders := _folders_in(name):
            variables[name] = os.pathsep.join(folders)
    return variables | {"PATH": os.pathsep.join(programs)}


def _folders_in(variable: str) -> list[str]:
    return list(filter(os.path.isabs, os.environ.get(variable, "").split(os.pathsep)))


def lay_out(scratch: Path) -> None:
    for name in ("home", "tmp", "shm", "work", "caches"):
        (scratch / name).mkdir(exist_ok=True)


def bubblewrap(scratch: Path) -> list[str]:
    """The start of a command that has no network, and can write only in `scratch`."""
    command = [
        shutil.which("bwrap") or "bwrap",
        "--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL",
        "--unsetenv", "JPY_PARENT_PID",  # out of sight from inside, so it would seem to have died
        "--proc", "/proc", "--dev", "/dev",
        "--bind", str(scratch / "shm"), "/dev/shm",
        "--bind", str(scratch / "tmp"), "/tmp",
    ]  # fmt: skip
    for path in _needed_paths():
        command += ["--ro-bind", str(path), str(path)]
    command += ["--bind", str(scratch), str(scratch), "--chdir", str(scratch / "work")]
    return [*command, "--remount-ro", "/dev", "--remount-ro", "/", "--"]


@functools.cache
def why_no_sandbox() -> str:
    """Empty if bubblewrap can run this Python here, and otherwise the reason."""
    if sys.platform != "linux" or not shutil.which("bwrap"):
        return "bubblewrap is not installed" if sys.platform == "linux" else "it needs Linux"
    probe = f"import sys; sys.path[:] = {import_path()!r}; import zmq, psutil"
    with tempfile.TemporaryDirectory(prefix="plab-") as folder:
        lay_out(scratch := Path(folder).resolve())
        command = [*bubblewrap(scratch), sys.executable, "-c", probe]
        try:
            tried = subprocess.run(
                command, env=environment(scratch), capture_output=True, timeout=60
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            return f"bubblewrap does not work here: {type(error).__name__}"
    said = tried.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    return f"bubblewrap does not work here: {said}" if tried.returncode else ""


@functools.cache
def _needed_paths() -> list[Path]:
    """Programs and libraries only. A whole prefix or checkout may also hold the user's files."""
    prefixes = {Path("/"), Path("/usr"), Path(sys.prefix), Path(sys.base_prefix)}
    program = Path(sys.executable)
    while program.is_symlink():
        program = Path(os.path.normpath(program.parent / program.readlink()))
        prefixes.add(program.parent.parent)
    paths = {p / part for p in prefixes for part in ("bin", "lib", "lib64", "pyvenv.cfg")}
    paths |= {Path(entry) for entry in sys.path if entry.endswith("-packages")}
    for library in ("numpy", "scipy", "matplotlib", "ipykernel"):
        if (spec := importlib.util.find_spec(library)) and spec.origin:
            paths.add(Path(spec.origin).parents[1])
    paths.add(_PACKAGE)
    private = {Path.home(), Path.cwd(), *Path.home().parents, *Path.cwd().parents}
    libraries = set(map(Path, _folders_in("LD_LIBRARY_PATH"))) - private
    paths |= {folder for folder in libraries if any(folder.glob("*.so*"))}
    paths.update(map(Path, ("/etc/ld.so.cache", "/etc/alternatives", "/usr/share/fonts")))
    return sorted(p for p in paths if p.exists() and not paths.intersection(p.parents))
