"""The hybrid genetic algorithm."""
