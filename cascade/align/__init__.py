"""Word, graph and sentence alignment."""
