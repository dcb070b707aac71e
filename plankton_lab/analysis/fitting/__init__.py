"""Observations, and fitting a model to them."""
