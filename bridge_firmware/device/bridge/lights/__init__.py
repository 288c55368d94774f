"""The settings that users make, and the rules between a chain and its zones."""
