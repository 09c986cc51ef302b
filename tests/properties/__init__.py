"""Random small problems, held against the independent checker and against brute force."""
