"""Reading the files of WLED that users can paste. This works without Home Assistant."""
