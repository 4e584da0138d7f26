"""What every package needs.

`errors` has the one exception for bad input, `compiled` the decorators of the inner loops, and
`atomic` files that appear whole. `shards` runs work on threads, or on a cluster (`clusters`).
`spilling` keeps long arrays within the `memory` limit, `mapping` shares those of a model, and
`remembering` keeps results in the cache.
"""
