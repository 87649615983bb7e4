"""Counting the pieces without building them, and the experiments on top of that."""
