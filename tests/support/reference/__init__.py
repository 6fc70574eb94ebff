"""A plain projection of one scenario, policy by policy and bond by bond, written from the method note.

It shares no formula with the engine: it takes only the tables and settings as they were read.
"""
