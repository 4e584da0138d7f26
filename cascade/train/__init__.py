"""Labelling, extracting, estimating and tuning."""
