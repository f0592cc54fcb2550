"""Tells suppliers who could share trucks whether their alliance will hold."""
