"""Plankton ecosystem models, and the tools to run, analyse and draw them.

>>> import plankton_lab as plab
>>> run = plab.simulate(plab.NPZ(), {"N": 2.0, "P": 0.01, "Z": 0.01}, t_end=100)
>>> plab.plot(run)

The names in `__all__` are the public ones. The folders behind them may change.
"""

from .analysis.chaos import lyapunov
from .analysis.continuation import bifurcations
from .analysis.cycles import limit_cycle
from .analysis.equilibria import equilibria
from .analysis.fitting.fit import fit
from .analysis.fitting.observations import Observations
from .analysis.hopf import hopf_directions, routh_hurwitz
from .analysis.invasion import invasion_rate, mean_invasion_rate
from .analysis.mean_square import critical_noise, mean_square_exponent
from .analysis.reading.read import read_observations
from .analysis.regimes import regime_map
from .analysis.sensitivity import coexistence_ranges
from .analysis.stability import jacobian
from .analysis.sweeps import sweep
from .analysis.yearly import emergence_times, yearly_cycle
from .core.column import Column
from .core.forcing import Forcing
from .core.model import Model, parameter

# Importing these registers their figures with `plot`.
from .display import column, diagrams, ensembles, fits, regimes, runs, windows  # noqa: F401
from .display.boxes import box_diagram
from .display.explore import explore
from .display.plot import plot
from .display.style import COLOURS
from .models.chemostat import Chemostat
from .models.deep_maximum import DeepMaximum
from .models.harvest.equations import HarvestedNPZ
from .models.harvest.noise_condition import sufficient_noise_condition
from .models.lecture import NP, NPZ, PreyAvoidance
from .models.medvinsky.equations import FishPlankton, TwoHabitats
from .models.pft import figures as _pft_figures  # noqa: F401
from .models.pft.critical_points import critical_points
from .models.pft.equations import PFT
from .models.pft.survey import pft_survey
from .models.seasonal import figures as _seasonal_figures  # noqa: F401
from .models.seasonal.equations import SeasonalChain, SeasonalWeb
from .models.seasonal.succession import succession_diagram
from .models.slab import SlabNPZD
from .solvers import column as _column_solver  # noqa: F401
from .solvers.run import Run, SolverError
from .solvers.simulate import simulate
from .solvers.stochastic import ensemble
from .workbook.lab import Lab

__version__ = "1.1.0"

__all__ = [
    "COLOURS",
    "NP",
    "NPZ",
    "PFT",
    "Chemostat",
    "Column",
    "DeepMaximum",
    "FishPlankton",
    "Forcing",
    "HarvestedNPZ",
    "Lab",
    "Model",
    "Observations",
    "PreyAvoidance",
    "Run",
    "SeasonalChain",
    "SeasonalWeb",
    "SlabNPZD",
    "SolverError",
    "TwoHabitats",
    "bifurcations",
    "box_diagram",
    "coexistence_ranges",
    "critical_noise",
    "critical_points",
    "emergence_times",
    "ensemble",
    "equilibria",
    "explore",
    "fit",
    "hopf_directions",
    "invasion_rate",
    "jacobian",
    "limit_cycle",
    "lyapunov",
    "mean_invasion_rate",
    "mean_square_exponent",
    "parameter",
    "pft_survey",
    "plot",
    "read_observations",
    "regime_map",
    "routh_hurwitz",
    "simulate",
    "succession_diagram",
    "sufficient_noise_condition",
    "sweep",
    "yearly_cycle",
]
