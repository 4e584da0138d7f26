"""Other translators, whose drafts become edges. Start at `specs.open_engine`, and then `base`.

An engine only turns text into text. `translate/drafts/` masks its queries, and checks its answers.
"""
