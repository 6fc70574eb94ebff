"""Bonds, equities, property and cash."""
