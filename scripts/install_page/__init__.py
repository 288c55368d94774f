"""Builds the page that installs a bridge from a browser."""
