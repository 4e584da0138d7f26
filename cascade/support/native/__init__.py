"""What is behind the decorators of `compiled.py`.

A `loop` lays out its `arguments`, takes its machine code from the `store`, or else from the
`compiler`, and has it linked into this process by `linking`, for this `processor`.
"""
