"""Users' numbers, rows and TOML."""
