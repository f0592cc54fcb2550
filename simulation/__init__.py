"""The Mesa model and its seasons."""
