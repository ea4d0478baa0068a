"""Syntax trees to one intermediate form, and that to Python text."""
