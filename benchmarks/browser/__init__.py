"""The web page's speed."""
