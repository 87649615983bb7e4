"""The point map and its uses."""
