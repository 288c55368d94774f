"""Effects and palettes that Home Assistant keeps, and puts on bridges as they are used."""
