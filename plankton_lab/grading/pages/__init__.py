"""Fourth: feedback for each student, and the instructor's pages."""
