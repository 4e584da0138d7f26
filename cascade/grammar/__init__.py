"""From `.grm` files to patterns, levels and transducers."""
