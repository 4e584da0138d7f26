"""Translates lines and files. Start at `pipeline.Pipeline.run`, which answers every `request`.

`transforms/` run before and after the search, `sources/` add edges to it, and `requirements/` check
its output; `members` lists them all. They share the `resources`: `sentences/` builds what is
searched, and `knowledge/` has the translation memory, the glossary and the like.
`translator.Translator` is the public face of the pipeline, and `filling` fills catalogues with it.
"""
