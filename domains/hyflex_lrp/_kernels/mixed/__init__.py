"""The search for mixed fleets. Instances without one never compile it."""
