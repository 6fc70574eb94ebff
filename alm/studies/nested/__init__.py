"""The shareholders' value a year from now, by simulation within simulation."""
