"""The end of a notebook: the marks so far, and the button that packs the work."""
