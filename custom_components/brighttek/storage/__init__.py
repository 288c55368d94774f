"""Reading and writing the integration's files in `.storage`, whatever they turn out to hold."""
