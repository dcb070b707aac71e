"""Finds written answers that repeat a model answer, or each other.

Texts are compared by their runs of four words. Runs from the lab's own text do not count, and nor
do formulas and numbers, on which right answers agree.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

Runs = set[tuple[str, ...]]

_RUN = 4
_FEWEST = 10  # runs in common: thirteen words in a row, which two people seldom hit on
_FEWEST_ALONE = 6  # nine words, where they are all that either text says
_PASSAGE = 25  # so many in common are a copied passage, whatever else the longer text says
_COMPARED = 8  # a run leads to its first few users only, so the cost stays flat
_NOT_WORDS = re.compile(r"\$\$.*?\$\$|\$[^$]*\$|!\[[^\]\n]{,200}\]\(\S*\)|\\[a-zA-Z]+", re.S)
_WORD = re.compile(r"[\u3040-\u9fff]|[^\W\d_]{2,}")


def runs(text: str) -> Runs:
    text = unicodedata.normalize("NFKC", _NOT_WORDS.sub(" ", text))
    words = _WORD.findall(text.casefold())
    return set(zip(*(words[start:] for start in range(_RUN)), strict=False))


def repeats(answer: Runs, models: Iterable[Runs]) -> bool:
    """Whether most of a model answer is in this one, or a good part of this one is from it."""
    for model in models:
        common = len(answer & model)
        if answer == model and common >= _FEWEST_ALONE:
            return True
        if common >= _PASSAGE or common >= _FEWEST and 2 * common >= min(len(model), len(answer)):
            return True
    return False


def alike(answers: Sequence[Runs]) -> list[list[int]]:
    """For each answer, the places of others that are much the same."""
    users: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
    partners: list[list[int]] = [[] for _ in answers]
    for place, answer in enumerate(answers):
        candidates = Counter(other for run in answer for other in users[run])
        for other in sorted(candidates, key=lambda n: (-candidates[n], n))[:_COMPARED]:
            if _much_the_same(answer, answers[other]):
                partners[place].append(other)
                partners[other].append(place)
        for run in answer:
            if len(users[run]) < _COMPARED:
                users[run].append(place)
    return partners


def _much_the_same(one: Runs, other: Runs) -> bool:
    common, (shorter, longer) = len(one & other), sorted((len(one), len(other)))
    if one == other:
        return common >= _FEWEST_ALONE
    if common >= _PASSAGE:
        return common >= 0.4 * shorter
    return common >= _FEWEST and common >= 0.6 * shorter and common >= 0.4 * longer
