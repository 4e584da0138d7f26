"""The word-based translator, after IBM's Candide: a noisy channel of IBM model 4 and n-grams.

Start at `model.WordModel`. It keeps a `channel`, turns a sentence into `options`, and gives those
to the `stack_decoder`.
"""
