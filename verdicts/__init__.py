"""Whether shares hold an alliance together, and what to recommend."""
