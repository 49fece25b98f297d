"""The parts of the loop around its step: the start, the safeguard and the stopping rule."""
