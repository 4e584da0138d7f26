"""Translation with cascaded finite-state transducers."""
