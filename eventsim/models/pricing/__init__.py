"""Return on capital for single risks, from capital allocated by class."""
