"""Finds the best translations of a lattice. Start reading at `decoder`, and then `passes`.

`tables/` compiles a cascade to arrays. `parse/` builds the translation `graph` within the
`constraints`, `context/` adds the networks' costs, `rescore/` applies the language models, and
`results/` reads out the derivations. `features` lists the features of the log-linear model.
"""
