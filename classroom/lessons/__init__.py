"""The lessons and their answers, as Markdown, and what reads them."""
