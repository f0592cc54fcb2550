"""The rules and records of the class game, and the lessons."""
