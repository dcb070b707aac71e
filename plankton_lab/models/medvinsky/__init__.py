"""Fish, maturation delay and two habitats (Medvinsky et al. 2004)."""

# Importing these registers the solvers, the twin runs and the figure.
from . import exponent, figures, lattice, stirred  # noqa: F401
