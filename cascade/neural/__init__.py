"""The optional neural scorer: two small translation networks that judge whole translations.

`scorer` is what a model keeps, and needs only numpy. `network`, `training` and `scoring` import
PyTorch, so call `require_torch` before importing them.
"""
