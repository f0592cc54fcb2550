"""Keeping compiled code between runs."""
