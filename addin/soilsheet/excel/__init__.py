"""The Excel side: worksheet functions, the add-in and its installer."""
