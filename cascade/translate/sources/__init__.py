"""The sources of edges beside the cascade, one in each file. `base` has their interface."""
