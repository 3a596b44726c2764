"""Mixed integer programs for the problem, solved with HiGHS."""
