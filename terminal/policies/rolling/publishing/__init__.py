"""Step 4: telling the ships. Start at `timetable`, which sets their times; `promises` remembers them."""
