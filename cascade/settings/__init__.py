"""The thresholds of training and translating, each with its reason. Start at `settings.Settings`.

Weights are not here: they are features (`search/features.py`), and tuning sets them.
"""
