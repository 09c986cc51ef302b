"""One tour: its summaries, the insertions that they price, and its full timetable."""
