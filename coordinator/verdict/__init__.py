"""Whether an alliance holds, and how sure that is."""
