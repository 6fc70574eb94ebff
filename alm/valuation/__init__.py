"""From projected cash flows to figures with their standard errors."""
