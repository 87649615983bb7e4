"""The Two Tile Theorem, Hill simplices, and the recursion to the brick."""
