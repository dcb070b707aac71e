"""Third: automatic scores joined with what the instructor typed."""
