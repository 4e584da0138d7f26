"""Builds into a wheel what a first run would otherwise wait for. It is no part of the wheel."""
