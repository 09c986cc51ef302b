"""Tables as a problem's orders and vehicles."""
