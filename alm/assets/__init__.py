"""Bonds, equities, property, investment funds, derivatives and cash."""
