"""Chooses the form of each word of a translation, so that it agrees with its neighbours.

The forms that `choices` lists for each word make a lattice. A conditional random field scores its
paths (`lattice`), and is learned from the corpus (`learning`). Start at `inflector.Inflector`.
"""
