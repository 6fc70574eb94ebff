"""Example cases, one folder each."""
