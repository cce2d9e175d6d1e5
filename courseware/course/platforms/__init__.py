"""What learning platforms hand over and take back."""
