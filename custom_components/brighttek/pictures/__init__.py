"""Saved paintings."""
