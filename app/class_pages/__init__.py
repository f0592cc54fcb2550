"""The pages of the class game, for students, the teacher and a solo player."""
