"""Studies: describe, run and analyse an experiment."""
