"""Translates messages in which Weblate has replaced the markup. Start in `unmasking.py`."""
