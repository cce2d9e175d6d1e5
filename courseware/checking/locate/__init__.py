"""First, find the described parts in a student's file."""
