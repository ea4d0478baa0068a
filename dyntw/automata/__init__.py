"""Every kind of program, made ready for the engine."""
