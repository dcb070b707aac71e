"""The files that go back to the platform: the filled gradebook, and a zip of feedback."""

import io
import json
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from ..marks.grades import Grade
from ..marks.pictures import Pictures
from ..marks.record import EXPORTS, PICTURES, GradedClass
from ..text import bytes_of
from .gradebook import Gradebook, has_work
from .known import PLATFORMS
from .letter import feedback_notebook
from .platform import Platform

_AS_TEXT = (".py", ".md", ".markdown", ".rmd", ".txt")


@dataclass
class Upload:
    """A file for the output folder, with what it `holds`. Without `content`, there are only words."""

    name: str
    content: bytes = b""
    holds: str = ""
    messages: list[str] = field(default_factory=list)
    needs_mending: bool = False


def filled_gradebook(out: Path, found: GradedClass, grades: Sequence[Grade]) -> Upload:
    upload = Upload("gradebook.csv")
    if not (export := found.export):
        stale = "gradebook.csv is from an earlier run. Grade with --gradebook to fill it anew."
        upload.messages = [stale] * (out / upload.name).exists()
        return upload
    book = Gradebook(out / EXPORTS / export.name, found.lab_names, export.columns, found.encoding)
    titles = {
        name: " ".join(re.findall(r"(?m)^# Lab \w+[.:] (.*)", "\n".join(lab.prose))[:1])
        for name, lab in found.labs.items()
    }
    book.fill(grades, titles, auto_only=export.auto_only)
    upload.content, upload.messages = book.as_bytes(), book.messages
    entered = ", ".join(f'{count} mark(s) under "{name}"' for name, count in book.filled.items())
    upload.holds = f"to upload, with {entered}" if entered else "has no mark entered yet"
    upload.needs_mending = not entered
    return upload


def feedback_zips(out: Path, found: GradedClass, grades: Sequence[Grade]) -> Iterator[Upload]:
    """One for each platform that takes one. They are made from the pages, so write those first."""
    begun = {grade.handin.owner.key for grade in grades if has_work(grade)}
    wanted = [grade for grade in grades if has_work(grade) or grade.handin.owner.key not in begun]
    for platform in PLATFORMS:
        own = [grade for grade in wanted if grade.handin.owner.platform == platform.name]
        if own and platform.takes_feedback:
            yield _feedback(platform, own, out, found)


def _feedback(platform: Platform, grades: list[Grade], out: Path, found: GradedClass) -> Upload:
    upload, files, left = Upload(f"feedback-{platform.name}.zip"), {}, []
    by_name = defaultdict(list)
    for grade in grades:
        name = grade.handin.owner.download
        if name and platform.takes_any_file:
            name += f"feedback_{grade.handin.lab_name or 'ungraded'}.html"
        by_name[name].append(grade)
    for name, same in by_name.items():
        if content := _in_the_form_of(name, same, out, found):
            files[name] = content
        else:
            left += [grade.handin.student for grade in same]
    if left:
        upload.messages.append(
            f"{upload.name} lacks {len(left)} hand-in(s), for which {platform.name.title()} takes no "
            f"page back ({', '.join(left)}). Send them theirs from feedback/."
        )
    unfinished = sum(bool(grade.items) and grade.total()[0] is None for grade in grades)
    when = f" once the {unfinished} unfinished are marked" * bool(unfinished)
    upload.content, upload.holds = (
        _zipped(files),
        f"{len(files)} file(s) of feedback, to upload{when}",
    )
    return upload


def _in_the_form_of(name: str, grades: list[Grade], out: Path, found: GradedClass) -> bytes:
    """Feedback that opens under this name, or nothing if there is no such form."""
    suffix = PurePosixPath(name).suffix.lower()
    pages = {PurePosixPath(grade.page).name: bytes_of(out / grade.page) for grade in grades}
    if suffix in (".html", ".htm"):
        return b"".join(pages.values())
    if suffix == ".zip":
        return _zipped(pages)
    if suffix not in (".ipynb", ".json", *_AS_TEXT):
        return b""
    notebook = feedback_notebook(grades, found.labs, Pictures(out / PICTURES))
    if suffix in _AS_TEXT:
        texts = "\n\n".join(cell.source for cell in notebook.cells).splitlines()
        return "".join(f"{'# ' * (suffix == '.py')}{line}\n" for line in texts).encode()
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """Without dates, so that the same feedback makes the same file."""
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return data.getvalue()
