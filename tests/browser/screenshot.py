"""Takes the README's picture: `make screenshot`."""

from playwright.sync_api import sync_playwright

from tests.browser.driver import Visitor, launch, serving
from tests.support import ROOT

if __name__ == "__main__":
    with serving() as url, sync_playwright() as playwright:
        visitor = Visitor(launch(playwright), f"{url}?page=eigenvalues", height=720)
        with visitor.redrawing():
            visitor.type("Looks L", 8)
        visitor.box("Looks L").blur()
        visitor.page.wait_for_timeout(500)
        visitor.page.screenshot(
            path=ROOT / "assets" / "screenshot.png", clip={"x": 0, "y": 0, "width": 1366, "height": 623}
        )
