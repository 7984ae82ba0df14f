"""Reports: one self-contained page, with its figures and tables beside it as files."""
