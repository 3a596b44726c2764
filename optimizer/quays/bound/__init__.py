"""The Lagrangian lower bound: metres, cranes and places have prices, and each ship then chooses alone.

Start at `relaxation`. `limits` says what is priced, `grid` when a price may change, `pricing` what the ships
choose, `packing` what the quays choose, and `ascent` how the prices move.
"""
