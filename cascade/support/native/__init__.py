"""The implementation of the decorators in `compiled.py`.

A `loop` lays out its `arguments` and takes its machine code for this `processor` from the `store`,
or else from the `compiler`. `linking` loads that code into this process.
"""
