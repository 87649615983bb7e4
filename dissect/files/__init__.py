"""Reading and writing: piece files, graphs, problems, points and tables."""
