"""The page of `dyntw explain`."""
