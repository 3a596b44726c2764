"""Getting runs done, here or elsewhere, and keeping them. Start at `runs`, then `runner`."""
