"""The chip, its memory and flash, and keeping the firmware on it healthy and up to date."""
