"""The figures arranged as in the quantitative reporting templates. They are tables to file from, not a filing.

The codes are those of Implementing Regulation (EU) 2023/894, Annex II.
"""
