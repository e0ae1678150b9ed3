"""What the Python API adds to the verbs: its own wording, progress, and results that show themselves."""
