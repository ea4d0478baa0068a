"""CMSO2 text to checked formulas."""
