"""A student's own table: choosing it, seeing how it was read, and fitting it."""
