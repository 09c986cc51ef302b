"""Nested Rollout Policy Adaptation (Edelkamp and Gath 2014, after Rosin 2011)."""
