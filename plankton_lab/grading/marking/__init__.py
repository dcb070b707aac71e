"""`plankton-lab mark`: a page in the browser for marking a graded class."""
