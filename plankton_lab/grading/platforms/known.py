"""The platforms, with those whose files are hardest to mistake first."""

from .blackboard import Blackboard
from .brightspace import Brightspace
from .canvas import Canvas
from .gradescope import Gradescope
from .moodle import Moodle

PLATFORMS = (Gradescope(), Brightspace(), Moodle(), Blackboard(), Canvas())
