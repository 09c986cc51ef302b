"""How measurements are carried out and kept."""
