"""Text to checked syntax trees, with source spans and diagnostics."""
