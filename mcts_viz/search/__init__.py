"""Monte Carlo tree search. Knows no particular problem and no user interface."""
