"""How fast, and in how much memory, the service reads spreadsheets."""
