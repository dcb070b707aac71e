"""What the grader needs to know of a learning platform, and a gradebook in any platform's form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ..intake.owners import Naming, Owner

Cells = list[str]


@dataclass(eq=False)
class Row:
    """A student's row. `id` is the platform's, and `aliases` are other numbers and logins."""

    cells: Cells
    id: str
    name: str
    aliases: list[str] = field(default_factory=list)
    group: str = ""
    status: str = ""
    is_locked: bool = False
    is_draft: bool = False
    is_real: bool = True  # a platform's test student is not

    @property
    def label(self) -> str:
        return self.name or next(filter(None, [*self.aliases, self.id]), "")


@dataclass(frozen=True)
class Column:
    """`title` is the heading without the platform's additions. No `maximum` means any."""

    at: int
    title: str
    maximum: str | None


@dataclass
class Sheet:
    """An export. `top` is its headings, and then any rows that belong with them."""

    top: list[Cells]
    rows: list[Row]
    columns: list[Column]
    # Where an upload would bring back old marks, only these columns and the filled ones are sent.
    student_columns: list[int] | None = None
    is_one_assignments: bool = False

    def heading(self, column: Column) -> str:
        return " ".join(self.top[0][column.at].split())


@dataclass
class Match:
    """The rows that are certainly an owner's. `remark` says why there is none, or what to check."""

    rows: Sequence[Row] = ()
    remark: str = ""
    assignment: str = ""  # its title, where the download tells


class Platform(Naming):
    """One platform: its download's names (see Naming), its gradebook, and what it takes back."""

    name = ""
    takes_feedback = False
    takes_any_file = False  # as feedback; if not, it must have the name of the student's file

    def recognises(self, cells: Cells) -> bool:
        """Whether this row, split at the right delimiter, shows a file to be this platform's."""
        return False

    def sheet(self, rows: list[Cells]) -> Sheet | None:
        """The export in these rows, if it is this platform's. A ValueError says why it is of no use."""
        return None

    def match(self, owners: Sequence[Owner], sheet: Sheet) -> dict[Owner, Match]:
        """The rows of this platform's owners in its own export. One left out is sought by name."""
        return {}

    def is_placeholder(self, cell: str) -> bool:
        """Whether these words in a gradebook only wait for a mark."""
        return False


def split_at_heading(
    rows: list[Cells], is_heading: Callable[[Cells], bool]
) -> tuple[Cells, list[Cells]]:
    """The headings, wherever a title or sorting has put them, and the rows that may be students'."""
    at = next((i for i, cells in enumerate(rows) if is_heading(cells)), None)
    if at is None:
        return [], []
    # A title has a single cell. What else is no student's, each platform knows by its id.
    above = [cells for cells in rows[:at] if sum(map(bool, cells)) > 1]
    rest = [cells for cells in above + rows[at + 1 :] if any(cells) and cells != rows[at]]
    return rows[at], [cells + [""] * (len(rows[at]) - len(cells)) for cells in rest]
