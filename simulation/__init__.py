"""The Mesa model, its seasons, and studies."""
