"""The raw form of .tda. Its functions are held as Python syntax trees, built node by node."""
