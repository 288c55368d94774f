"""The files of WLED that users can paste."""
