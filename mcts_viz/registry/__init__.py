"""What a kind of problem provides, and the generic code that asks for it."""
