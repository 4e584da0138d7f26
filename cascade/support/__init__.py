"""Utilities that every package needs.

`errors` has the one exception for bad input, `progress` the messages and progress bars, and
`compiled` the decorators of the inner loops, which `native/` implements. `expressions` has regular
expressions that cost nothing until they are used. `disk/` writes and finds files, `parallel/` runs
work on threads or a cluster, and `memory/` limits large arrays. `system/` has all that differs
between Linux, macOS and Windows.
"""
