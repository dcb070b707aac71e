"""Food chains and webs under seasons, and the theory of long periods."""
