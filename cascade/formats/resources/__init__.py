"""Resource files: the messages of a program in one language, each under a key.

Each format's `read` finds the outline of a file, of which `resource` makes a catalogue.
"""
