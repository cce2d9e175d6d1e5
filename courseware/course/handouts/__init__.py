"""From a lesson's source to the files that students get."""
