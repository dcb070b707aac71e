"""What a model is, and what can be read from its rates."""
