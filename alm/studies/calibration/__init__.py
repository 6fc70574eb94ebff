"""Fitting the scenario models to market prices and to histories."""
