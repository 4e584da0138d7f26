"""The requirements on a translation, one in each file. `base` has their interface."""
