"""Baselines and teaching tools, which nothing but the commands imports.

`words` is the word-based translator, `bags` orders a bag of words, `collocations` finds fixed
phrases, `offsets` aligns documents that have no sentences, and `judging` keeps people's scores.
"""
