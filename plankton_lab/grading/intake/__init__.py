"""First: from a download to each student's cells and written answers."""
