"""The library of programs."""
