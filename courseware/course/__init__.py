"""Running a course: building it, handing it out, and grading what comes back."""
