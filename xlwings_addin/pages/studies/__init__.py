"""Further analyses of the forecast's claims. Each module here declares its ``STUDY``."""
