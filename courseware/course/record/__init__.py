"""What a course remembers (attempts, people, marks by hand), and which work counts for whom."""
