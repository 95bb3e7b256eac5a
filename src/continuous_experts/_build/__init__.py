"""What the build does with the paper's code. Not public API."""
