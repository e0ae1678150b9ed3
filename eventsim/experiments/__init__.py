"""The points of a sweep, and what its figures say about its inputs. Nothing here knows a log."""
