"""Two ways to keep the tree narrow: the beam, which guesses, and merging twins, which loses nothing."""
