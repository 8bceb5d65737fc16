"""Drive `economy explore` in headless Chromium: time its redraws, and take the screenshot for the docs.

Usage: python scripts/drive_explorer.py [SCREENSHOT.png]. The browser tests use the same functions.
"""

import re
import shutil
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psutil
from playwright.sync_api import Locator, Page, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 120  # seconds; the first start compiles the firm loop
_OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_STATE = "document.querySelector('#results')?.innerHTML"


@contextmanager
def serving(*arguments: str, **options: Any) -> Iterator[tuple[subprocess.Popen[str], str]]:
    """The running command and its address. It is stopped with Ctrl-C, as a user would."""
    command = [sys.executable, "-m", "economy", "explore", "--no-browser", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            yield server, re.findall(r"http://\S+", server.stdout.readline())[0]
            server.send_signal(signal.SIGINT)
            server.wait(PATIENCE)
        finally:
            server.kill()


@contextmanager
def browsing() -> Iterator[Page]:
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE).new_page()
        page.set_viewport_size({"width": 1400, "height": 820})
        page.set_default_timeout(1000 * PATIENCE)
        yield page


def visit(page: Page, address: str) -> None:
    page.goto(address)
    page.wait_for_selector("#results")


@contextmanager
def _redrawing(page: Page) -> Iterator[None]:
    page.evaluate(f"() => {{ window.before = {_STATE} }}")
    yield
    page.wait_for_function(f"() => ![undefined, window.before].includes({_STATE})")


def control(page: Page, name: str) -> Locator:
    return page.locator(f'[data-control="{name}"]:visible')


def pick(page: Page, name: str, option: str) -> None:
    with _redrawing(page):
        control(page, name).locator("select").select_option(option)


def press(page: Page, name: str, key: str) -> None:
    with _redrawing(page):
        control(page, name).get_by_role("slider").press(key)


def drag(page: Page, name: str, pixels: int) -> None:
    thumb = control(page, name).get_by_role("slider")
    thumb.hover()
    box = thumb.bounding_box()
    with _redrawing(page):
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] / 2 + pixels, box["y"] + box["height"] / 2, steps=4)
        page.mouse.up()


def time_redraws(page: Page, server: psutil.Process) -> None:
    print("seconds per redraw, over 10 steps of the Calvo slider")
    for world in ("rabanal_tuesta", "povoledo", "berg_mark"):
        if control(page, "world").locator("select").input_value() != world:
            pick(page, "world", world)
        cpu, wall = [], []
        for _ in range(10):
            start, used = time.perf_counter(), sum(server.cpu_times()[:2])
            press(page, "tradable.calvo", "ArrowLeft" if len(cpu) < 8 else "ArrowRight")
            cpu.append(sum(server.cpu_times()[:2]) - used)
            wall.append(time.perf_counter() - start)
        figures = (f"median {statistics.median(each):.2f}, most {max(each):.2f}" for each in (cpu, wall))
        print("{:15} server's CPU: {}; from key to page: {}".format(world, *figures))


def main() -> None:
    with serving() as (server, address), browsing() as page:
        visit(page, address)
        for path in sys.argv[1:]:
            pick(page, "shock", "all shocks, at random")
            press(page, "nontradable.indexation", "Home")
            press(page, "snapshot", "PageUp")
            page.locator("#results h1").click()  # takes the tooltip off the slider
            page.wait_for_timeout(1000)
            page.screenshot(path=path)
            visit(page, address)
        time_redraws(page, psutil.Process(server.pid))


if __name__ == "__main__":
    main()
