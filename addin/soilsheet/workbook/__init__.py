"""Draw a form, fill it, and read it back."""
