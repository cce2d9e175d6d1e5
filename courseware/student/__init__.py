"""What a student does outside a notebook: starting and handing in."""
