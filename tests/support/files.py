"""Domains built from generated files, so that their readers are tested too."""

import tempfile
from pathlib import Path


def loaded(domain, text, name="instance.txt", **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text)
        return domain(Path(folder, name), **options)


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
