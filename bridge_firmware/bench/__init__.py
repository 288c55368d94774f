"""`brighttek bench`: the instructions that the firmware spends on a frame and on a command."""
