"""How claims develop over the years: triangles, reserving methods and their errors."""
