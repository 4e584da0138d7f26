"""Finds the grammar lines that mend a model's errors (§8.2). Start at `candidates`."""
