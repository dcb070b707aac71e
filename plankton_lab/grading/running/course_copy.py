"""The part of a course that a kernel is given: its checks, and its labs without their solutions."""

import functools
from pathlib import Path

from ...workbook.course import Course, CourseLab
from ...workbook.sources import student_text


@functools.cache
def check_files(course: Course) -> dict[str, bytes]:
    """Read once, so that an edit during a run cannot mark half of a class differently."""
    paths = sorted((course.folder / "checks").rglob("*"))
    names = [path.relative_to(course.folder) for path in paths if path.is_file()]
    return {
        name.as_posix(): (course.folder / name).read_bytes()
        for name in names
        if not any(part.startswith(".") or part == "__pycache__" for part in name.parts)
    }


def copy_course(course: Course, folder: Path) -> None:
    texts = {f"{lab.name}.py": _without_solutions(lab) for lab in course.labs}
    for name, content in (texts | check_files(course)).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


@functools.cache
def _without_solutions(lab: CourseLab) -> bytes:
    try:
        return student_text(lab.source).encode()
    except (ValueError, SyntaxError):  # a lab that is still being written holds up no other
        return b""
