"""Checks of an optimum, a cut or a cycle, in exact arithmetic. They never use the engine or the rounds."""
