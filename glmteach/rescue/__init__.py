"""What a fit does when the plain loop fails, and how it says what happened. Begin at `search`."""
