"""From a file to series. This folder alone imports pandas, and is imported only when a file is read."""
