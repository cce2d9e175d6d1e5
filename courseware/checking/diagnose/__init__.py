"""Fourth, name what is wrong."""
