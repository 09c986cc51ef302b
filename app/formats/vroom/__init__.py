"""VROOM's requests and answers, over the same solver as everything else."""
