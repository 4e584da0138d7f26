"""The kinds of a document's blocks. Each is the context of its units, and of their pairs."""

HEADING, PARAGRAPH, CELL = "(heading)", "(paragraph)", "(table cell)"
CAPTION, SUBTITLE = "(caption)", "(subtitle)"
KINDS = HEADING, PARAGRAPH, CELL, CAPTION, SUBTITLE
