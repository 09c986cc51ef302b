"""A file for each rule and each cost. `rule` says what one is, and `registry` lists them."""
