"""What is solved: public benchmark files, and generated problems."""
