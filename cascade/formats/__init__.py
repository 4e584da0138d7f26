"""The files that users bring and get back.

`streams/` turns any file into text, and `corpora/` any parallel text into `pairs`. `detection/`
tells the kinds of file apart. `catalogues/`, `dictionaries/`, `tabular/`, `xml/` and `annotations/`
each hold a family of formats.
"""
