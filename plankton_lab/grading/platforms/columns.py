"""Which of a gradebook's columns is a lab's? One that is named so, or that names nothing else."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from ...core.validate import unknown_name
from ..intake.owners import words
from ..marks.tables import plain
from .platform import Column, Sheet

_A_LAB = re.compile(
    r"lab|labo|labb|labor|laborat\w+|pra[ck]ti\w+|pratica|practical|tp|лабораторная|実験|实验"
)
_NEUTRAL = {"plankton", "notebook", "jupyter", "no", "nr", "n", "работа"}


def named_columns(sheet: Sheet, texts: Sequence[str], labs: Sequence[str]) -> dict[str, Column]:
    """The columns that `--column [LAB=]HEADING` names, by lab. "" stands for the class's usual."""
    found: dict[str, Column] = {}
    for text in texts:
        match = re.fullmatch(r"\s*(\d\w*)\s*=(.+)", text)
        lab, column = (
            _lab(match[1], labs) if match else "",
            _column(sheet, match[2] if match else text),
        )
        if found.get(lab, column) != column:
            raise ValueError("Two columns are named for one lab. Write each as LAB=HEADING.")
        if any(other != lab and taken == column for other, taken in found.items()):
            raise ValueError(f"Two labs cannot share the column {sheet.heading(column)!r}.")
        found[lab] = column
    return found


def columns_of(
    sheet: Sheet,
    named: Mapping[str, Column],
    counts: Counter[str],
    titles: Mapping[str, str],
    assignments: Counter[str],
    students: int,
) -> dict[str, Column]:
    """The certain ones. `counts` says how many worked on each lab; `assignments` is the download's."""
    found = {lab: column for lab, column in named.items() if lab}

    def give_to_most(column: Column) -> None:
        """The assignment was the lab that nearly all handed in. A few send the wrong one.

        Where many send several, as a whole folder of labs, the commonest may be last week's.
        """
        rest = [(lab, count) for lab, count in counts.most_common() if lab not in found]
        if meant := [lab for lab, _ in rest if _names_only(column, lab, titles.get(lab, ""))]:
            found[meant[0]] = column
        elif rest:
            (lab, most), others = rest[0], sum(count for _, count in rest[1:])
            if most >= 2 * (others + min(others, counts.total() - students)):
                found[lab] = column

    if "" in named:
        give_to_most(named[""])
    free = [c for c in sheet.columns if c not in named.values() and c.maximum is not None]
    fits = {lab: [c for c in free if _names_only(c, lab, titles.get(lab, ""))] for lab in counts}
    wanted = Counter(column for columns in fits.values() for column in columns)
    for lab, columns in fits.items():
        if len(columns) == 1 and wanted[columns[0]] == 1:
            found.setdefault(lab, columns[0])
    downloaded = [c for c in free if sheet.is_one_assignments or plain(c.title) in assignments]
    if len(downloaded) == 1 and len(assignments) < 2 and not named and not found:
        give_to_most(downloaded[0])
    return found


def _names_only(column: Column, lab: str, title: str) -> bool:
    """So for "Lab 2: NPZ", but not for "Pre-lab 2 quiz", in whatever language the rest is."""
    spaced = re.sub(r"(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])|[°º№]", " ", column.title)
    heading, number = words(spaced), words(re.sub(r"\D.*", "", lab))
    name = set(words(re.sub(r"(?<=[^\W\d])(?=\d)|^\d+", " ", lab)))
    rest = [word for word in heading if not _A_LAB.fullmatch(word) and word not in _NEUTRAL]
    is_numbered = rest.count(number[0]) == 1 and any(map(_A_LAB.fullmatch, heading))
    is_named = any(own and own <= set(rest) for own in (name, set(words(title))))
    return (is_numbered or is_named) and set(rest) <= {*number, *name, *words(title)}


def _lab(text: str, labs: Sequence[str]) -> str:
    found = [lab for lab in labs if lab.lower() == text.lower()]
    found = found or [lab for lab in labs if lab.partition("_")[0] == text.zfill(2)]
    if len(found) != 1:
        raise ValueError(unknown_name("single lab", text, list(labs)))
    return found[0]


def _column(sheet: Sheet, text: str) -> Column:
    wanted = plain(text)
    part = re.compile(rf"(?<!\d){re.escape(wanted)}(?!\d)")
    found = [c for c in sheet.columns if plain(sheet.heading(c)) == wanted]
    found = found or [c for c in sheet.columns if plain(c.title) == wanted]
    found = found or [c for c in sheet.columns if part.search(plain(sheet.heading(c)))]
    if len(found) != 1:
        headings = "; ".join(map(sheet.heading, found or sheet.columns))
        raise ValueError(f"No single column for marks is called {text!r}. Choose from: {headings}.")
    return found[0]
