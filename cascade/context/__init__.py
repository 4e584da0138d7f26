"""What the source words around a match say about its target words and their order."""
