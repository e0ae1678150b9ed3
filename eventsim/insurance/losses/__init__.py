"""The sources of a book's losses, and the claims that they give in each year."""
