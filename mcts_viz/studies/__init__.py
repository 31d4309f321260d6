"""Many runs, over instances, variants and seeds, and their statistics."""
