"""The long checks of `make validate`. Each part leaves a record of what it passed on, which CI holds to today's code."""
