"""Players whose offers a seller will not hear."""
