"""`python -m plankton_lab.workbook` writes notebooks/ anew from solutions/."""

import argparse

from .course import OURS, ROOT
from .sittings import sittings

parser = argparse.ArgumentParser(prog="python -m plankton_lab.workbook", description=__doc__)
parser.add_argument("--release", action="store_true", help="also remember the texts as released")
release = parser.parse_args().release

for lab in OURS.labs:
    target = ROOT / "notebooks" / f"{lab.name}.py"
    text = lab.student_text
    if not target.exists() or target.read_text(encoding="utf-8") != text:
        target.write_text(text, encoding="utf-8", newline="\n")
        minutes = " + ".join(map(str, sittings(lab.source)))
        print(f"wrote notebooks/{target.name} ({minutes} minutes)")
    if release:
        lab.release()
