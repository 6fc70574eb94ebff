"""Random numbers, economic models and their martingale test."""
