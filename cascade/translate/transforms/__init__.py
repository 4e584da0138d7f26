"""The steps before and after the search, one in each file. `base` has their interface."""
