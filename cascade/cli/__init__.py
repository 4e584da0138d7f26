"""The `cascade` command: one module for each subcommand."""
