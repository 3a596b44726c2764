"""A plan for a whole line-up, made on paper: as if every ETA and estimate came true.

Start at `line_up`. `playing` takes a policy through the `port`, around the `bookings`, and `steadying` then
changes what ships were told only where that gains clearly.
"""
