"""What a course remembers: its submissions, and nbgrader's gradebook."""
