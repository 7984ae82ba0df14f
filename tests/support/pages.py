"""Acting on a report's page as its reader would, and reading what it shows."""

import shutil
from pathlib import Path

from hyflex_py import report

# The room on a US letter sheet, which is shorter than A4, within its margins.
SHEET = {"width": 700, "height": 965}

_CLIPPED = """() => [...document.querySelectorAll('th, td, dd, h2, p, text, .row-label, img, .map')]
    .filter(each => each.checkVisibility())
    .filter(each => each.getBoundingClientRect().right > innerWidth + 1
        || each.closest('.scroll')?.scrollWidth > each.closest('.scroll')?.clientWidth + 1)
    .map(each => each.outerHTML.slice(0, 80))"""

_BROKEN_WORDS = """() => {
    const broken = [], range = new Range();
    for (const cell of document.querySelectorAll('th, td')) {
        if (!cell.checkVisibility() || cell.firstChild?.nodeType !== Node.TEXT_NODE) continue;
        for (const word of cell.firstChild.data.matchAll(/\\w+/g)) {
            range.setStart(cell.firstChild, word.index);
            range.setEnd(cell.firstChild, word.index + word[0].length);
            const tops = new Set([...range.getClientRects()].map(part => part.top));
            if (tops.size > 1) broken.push(word[0]);
        }
    }
    return broken;
}"""

_TINY = """() => [...document.querySelectorAll('main *')]
    .filter(each => each.checkVisibility() && each.firstChild?.data?.trim())
    .filter(each => parseFloat(getComputedStyle(each).fontSize)
        * (each.ownerSVGElement?.getScreenCTM().a ?? 1) < 11)
    .map(each => each.outerHTML.slice(0, 80))"""


def page_of(result, folder, **options):
    """The page is copied, so that it cannot lean on the files beside it."""
    result.save(folder)
    return Path(shutil.copy(report(folder, **options), folder / "alone.html"))


def settled(page):
    """Wait until the chosen frame is unpacked."""
    page.locator("#frames[aria-busy]").wait_for(state="detached")
    return page


def texts(page, selector):
    return page.locator(selector).all_inner_texts()


def cells(page, selector):
    return [text.split("\t") for text in texts(page, f"{selector} tbody tr")]


def number(text):
    return float(text.replace(",", ""))


def on_map(page, x, y):
    """Where a place of the main map is, in pixels from its corner."""
    return page.evaluate(f"({{...panels[0].map.latLngToContainerPoint([{y}, {x}])}})")


def view(page):
    """The main map's west, south, east and north."""
    box = page.evaluate("panels[0].map.getBounds().toBBoxString()")
    return [round(float(each), 6) for each in box.split(",")]


def names_on_map(page):
    return page.evaluate("panels[0].names")


def lit(page):
    """The positions of the lines that are lit, on each map."""
    return page.evaluate("panels.map(panel => panel.scene.lit)")


def put_on_paper(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.set_viewport_size(SHEET)
    page.emulate_media(media="print")


def assert_whole_on_paper(page):
    faults = page.evaluate(_CLIPPED) + page.evaluate(_BROKEN_WORDS)
    assert not faults, faults


def assert_fits_a_phone(page):
    """The page itself does not scroll sideways, whatever does says so, and all text is legible."""
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    cued = """boxes => boxes.filter(box => box.scrollWidth > box.clientWidth + 1
            || box.scrollHeight > box.clientHeight + 1)
        .map(box => getComputedStyle(box.parentElement, '::before').content.includes('Scroll'))"""
    assert all(page.eval_on_selector_all(".scroll", cued))
    faults = page.evaluate(_TINY) + page.evaluate(_BROKEN_WORDS)
    assert not faults, faults
