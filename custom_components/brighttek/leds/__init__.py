"""What is known about the parts, and the profiles that follow from it.

Nothing here imports Home Assistant, so the command line can use it too.
"""
