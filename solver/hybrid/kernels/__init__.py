"""The compiled part of the hybrid: a plan as arrays, and the moves that anneal it."""
