"""XLIFF 1.2 and 2. Start at `file.XliffFile`.

`segments` finds what there is to translate, `inline` turns its content into text and back, `states`
reads how far it has come, and `editing` writes new targets with their marks.
"""
