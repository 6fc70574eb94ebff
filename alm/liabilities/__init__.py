"""Mortality, lapses, products, and their exact pooling into groups."""
