"""The one validation behind every form of input."""
