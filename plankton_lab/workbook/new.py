"""`plankton-lab new`: a small lab that works, for an author to change into their own."""

import re
from pathlib import Path

from .course import Course

_TEMPLATE = Path(__file__).with_name("template")


def write_new_lab(course: Path, name: str) -> list[Path]:
    """Write the lab's three files, or none if one of them is there."""
    name = name.removesuffix(".py")
    if not re.fullmatch(r"\d\d_\w+", name, re.A):
        raise ValueError(
            f"{name!r} cannot name a lab. Give two digits, an underscore and a word in plain "
            "letters, such as 20_detritus."
        )
    if course.is_file():
        raise ValueError(f"{course} is a file. Name a folder for the course.")
    number = name[:2]
    paths = {part: course / part / f"{name}.py" for part in ("checks", "answers")}
    paths = {"lab": course / f"{name}.py", **paths}
    taken = [lab.path for lab in Course(course).labs if lab.number == number]
    for path in [*filter(Path.exists, paths.values()), *taken]:
        raise ValueError(f"{path} is already there, so nothing was written. Choose another number.")
    for part, path in paths.items():
        text = (_TEMPLATE / f"{part}.txt").read_text(encoding="utf-8")
        text = re.sub(r"\bNN(_name)?\b", lambda found: name if found[1] else number, text)
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    return list(paths.values())
