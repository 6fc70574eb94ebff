"""IFRS 17: the risk adjustment, the contractual service margin and the statements."""
