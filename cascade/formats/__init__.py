"""The files that users bring and get back.

`table` lists the formats, `detection/` tells them apart, and `opening` makes a catalogue of any
that can be translated. `streams/` turns a file into text. `catalogues/`, `resources/`,
`documents/`, `dictionaries/`, `tabular/` and `annotations/` each hold a family of formats, and
`passages/` and `xml/` what those share.
"""
