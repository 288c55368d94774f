"""`brighttek check`: measuring on a real board what the project assumes."""
