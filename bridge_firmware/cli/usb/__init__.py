"""The commands that talk to a board over USB."""
