"""Estimate, store and query n-gram models."""
