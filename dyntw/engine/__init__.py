"""The maintained tree decomposition and the runs of automata over it."""
