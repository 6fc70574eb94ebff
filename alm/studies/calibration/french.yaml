# The French of this study's report, by its English.
to: à
