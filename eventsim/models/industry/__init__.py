"""An industry of insurers that decide once a year, by line and territory. Start reading at `model.py`."""
