"""The coalition book: the plans, the workers that find them, and the archive."""
