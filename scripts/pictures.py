"""Remake the README's three pictures from the real product. Needs Chromium."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Page

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.support.browser import cell, find_chromium, open_and_run, open_page, server  # noqa: E402
from tests.support.live_sheet import hosted  # noqa: E402

PICTURES = ROOT / "docs" / "pictures"


def save(source: Path, name: str) -> None:
    """Trim the margins, and pad to one shape so that the three sit side by side."""
    image = Image.open(source).convert("RGB")
    image = ImageOps.expand(image.crop(ImageOps.invert(image).getbbox()), 12, "white")
    ImageOps.pad(image, (1000, 680), color="white").save(PICTURES / name, optimize=True)


def picture_live_sheet(page: Page, folder: Path) -> None:
    page.set_viewport_size({"width": 1096, "height": 720})
    sheet = hosted(page, Path(shutil.copy(ROOT / "solutions" / "03_sir.xlsx", folder)), "03_sir", "Model")
    sheet.select("K9")
    sheet.wait_for_text("Points: ")
    sheet.frame.page.screenshot(path=folder / "sheet.png")
    save(folder / "sheet.png", "workbook.png")


def main(folder: Path) -> None:
    PICTURES.mkdir(exist_ok=True)
    subprocess.run([sys.executable, "-m", "courseware", "demo", folder / "demo"], check=True)
    with open_page(find_chromium(), 860, 600) as page:
        page.goto((folder / "demo" / "results" / "feedback" / "student02" / "03_sir.html").as_uri())
        page.screenshot(
            path=folder / "feedback.png", full_page=True, clip={"x": 0, "y": 0, "width": 860, "height": 720}
        )
        save(folder / "feedback.png", "feedback.png")
        picture_live_sheet(page, folder)
        page.set_viewport_size({"width": 1400, "height": 1000})
        with server(["courseware", "start", folder / "desk"], folder, folder / "jupyter") as address:
            open_and_run(page, address, "03_sir")
            explorer = cell(page, 'show("rates")').locator(".widget-vbox").first
            explorer.locator("img").wait_for()
            explorer.screenshot(path=folder / "explorer.png")
    save(folder / "explorer.png", "explorer.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
