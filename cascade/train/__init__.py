"""Trains a model from sentence pairs.

Start at `training.train_model`, which reads what the user gives. `pipeline` has the steps: it
aligns the words, labels them with the grammar, extracts `patterns/` and learns the rest. `tune/`
sets the weights, and `induce/` also learns the low levels. The thresholds are in
`settings/training.py`.
"""
