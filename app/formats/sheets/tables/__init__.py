"""A sheet as a table, whose faults and warnings name their cells."""
