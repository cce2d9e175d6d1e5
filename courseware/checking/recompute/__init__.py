"""Second, recompute the student's formulas at other inputs."""
