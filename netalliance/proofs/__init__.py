"""What proves a bound: branch and bound, its relaxation, and the integer program."""
