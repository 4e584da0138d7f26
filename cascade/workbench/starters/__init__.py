"""Writes a starting grammar for any pair of languages, from CLDR's data.

Start at `folder`. `numbers` and `dates` write the files of the pair. `number_rules` reads how a
language spells numbers, `branches` cuts those rules along the digits, and `spelling` writes them as
Thrax on top of `numerals.grm`. `grammars/respellings` has forms that CLDR lacks.
"""
