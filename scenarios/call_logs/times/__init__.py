"""From the many ways of writing a date and a time to seconds on one clock."""
