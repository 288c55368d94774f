"""Keeping the effects of several lights in step."""
