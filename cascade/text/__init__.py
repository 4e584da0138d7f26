"""Files to sentences to token ids, and back."""
