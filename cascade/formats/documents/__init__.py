"""Documents: prose in one language, within markup that must stay as it is.

Each format's `read` finds the passages of a file, of which `document` makes a catalogue. Markdown,
HTML and subtitles are first cut into `marks`.
"""
