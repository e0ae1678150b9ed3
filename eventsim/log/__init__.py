"""The log file. The only code that talks to DuckDB."""
