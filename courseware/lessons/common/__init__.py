"""Sheets and inputs that several lessons, and ``courseware fit``, share."""
