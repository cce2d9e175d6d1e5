"""A workbook as one web page, which needs no Python and no network. ``frontend/page`` is what runs in it."""
