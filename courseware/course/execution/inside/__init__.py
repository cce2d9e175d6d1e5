"""What runs in the sandbox, beside the code of a student."""
