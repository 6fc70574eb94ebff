"""From an insurer's tables of assets, and the templates that it files or receives, to a portfolio."""
