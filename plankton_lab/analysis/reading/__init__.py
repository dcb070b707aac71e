"""Reading observations from files as people have them."""
