"""All tours together: edits, undo, the score, and snapshots."""
