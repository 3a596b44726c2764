"""Many runs: where they execute, and what can be concluded from them."""
