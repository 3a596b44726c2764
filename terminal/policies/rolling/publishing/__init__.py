"""Step 4: telling the ships. Start at `promises`, which remembers what each was told.

`forecast` says when and where ships are likely to berth, `costs` weighs that against a change, and `repair`
finds the plan that costs least. `freezing` settles what will be binding, and `timetable` sets exact times.
"""
