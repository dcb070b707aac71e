"""Fish, maturation delay and two habitats (Medvinsky et al. 2004)."""
