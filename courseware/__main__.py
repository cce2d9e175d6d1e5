"""``python -m courseware``, for when the command is not on the path."""

from courseware.cli import main

if __name__ == "__main__":
    main()
