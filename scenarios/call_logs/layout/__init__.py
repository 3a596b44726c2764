"""The steps by which a quay's terminals, berths and limits are inferred from its calls."""
