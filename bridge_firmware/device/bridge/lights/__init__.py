"""What users set, and the rules between a chain and its zones. No pixels."""
