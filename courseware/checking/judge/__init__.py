"""Third, decide what is right."""
