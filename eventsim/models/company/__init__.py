"""A whole insurer: its book, its reserves and its balance sheet, over the years of a plan."""
