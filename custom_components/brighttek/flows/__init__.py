"""The dialogs that users fill in."""
