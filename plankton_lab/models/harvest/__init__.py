"""Harvest and noise in open water (Pal, Chatterjee and Venturino 2017)."""
