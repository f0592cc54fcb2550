"""Coalition costs from searches for routes, with the workers that run them and their store."""
