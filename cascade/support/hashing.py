"""The one multiplier of all our hashes. Stored n-gram tables depend on it, so it cannot change."""

import numpy as np

HASH_FACTOR = 0x2545F4914F6CDD1D
# Compiled code would turn the product of a signed and an unsigned integer into a float.
UNSIGNED_HASH_FACTOR = np.uint64(HASH_FACTOR)
