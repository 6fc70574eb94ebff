"""Random numbers, economic models and their validation."""
