"""The chart parser, the translation graph, rescoring and k-best lists."""
