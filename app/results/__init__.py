"""What each public function returns: a summary in words, pandas tables, and plain data."""
