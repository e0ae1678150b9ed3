"""The services behind the command line and the Python API, one verb or one shared step a module."""
