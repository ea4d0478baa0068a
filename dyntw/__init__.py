"""Dynamic programs over tree decompositions."""
