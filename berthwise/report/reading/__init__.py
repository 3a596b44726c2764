"""A results folder, checked and boiled down to what the charts show."""
