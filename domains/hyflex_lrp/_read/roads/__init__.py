"""Roads from a map extract, by Valhalla. Nothing imports it until `opening` is called."""
