"""VRPLIB: the format of TSPLIB, extended for fleets that deliver from a depot."""
