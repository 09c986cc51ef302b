"""The text files in which the research community publishes its benchmarks."""
