"""The dynamic programme for one vehicle: exact where it fits, a beam search where not."""
