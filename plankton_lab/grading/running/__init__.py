"""Second: running a hand-in's code, and trying its answers."""
