"""From the files of a download to submissions."""
