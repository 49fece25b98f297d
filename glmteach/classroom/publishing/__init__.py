"""Make the website and the slides from the notebooks' saved outputs."""
