"""Large neighbourhood search: ruin a part of the plan, recreate it, and keep or undo the change."""
