"""The barrier at work: calls, books, the archive, budgets and the loop."""
