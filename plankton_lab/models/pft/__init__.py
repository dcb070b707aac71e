"""Two plankton functional types and their grazer (Cropp and Norbury 2009)."""
