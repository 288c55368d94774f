"""What the user set, and the chains that show it."""
