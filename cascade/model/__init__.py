"""What a trained model is, on disk and in memory, and translating with it."""
