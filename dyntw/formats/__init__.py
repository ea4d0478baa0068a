"""Graph, decomposition and update files."""
