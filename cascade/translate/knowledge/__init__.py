"""What the members of the pipeline look up: stored translations, terms, values and paradigms."""
