"""What the tests use to play a student: editing workbooks, making mistakes, and asking LibreOffice."""
