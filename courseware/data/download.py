"""Publishers' files, fetched once when asked for by name and then kept."""

import logging
import os
import sys
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

from courseware.errors import CoursewareError

__all__: list[str] = []

_GITHUB = "https://raw.githubusercontent.com/"
_JHU = f"{_GITHUB}CSSEGISandData/COVID-19/master/csse_covid_19_data/csse_covid_19_time_series/"
_NYT = f"{_GITHUB}nytimes/covid-19-data/master/"
_OWID = f"{_GITHUB}owid/covid-19-data/master/public/data/"


def _one_file(address: str, *more_kinds: str) -> dict[str, str]:
    return dict.fromkeys(("cases", "deaths", *more_kinds), address)


def _johns_hopkins(scope: str) -> dict[str, str]:
    words = {"cases": "confirmed", "deaths": "deaths"}
    return {kind: f"{_JHU}time_series_covid19_{word}_{scope}.csv" for kind, word in words.items()}


DOWNLOADS = {
    "jhu": _johns_hopkins("global"),
    "jhu-us": _johns_hopkins("US"),
    "nyt": _one_file(f"{_NYT}us-states.csv"),
    "nyt-counties": _one_file(f"{_NYT}us-counties.csv"),
    "owid": _one_file(f"{_OWID}owid-covid-data.csv", "vaccinations"),
    "owid-latest": _one_file(
        "https://catalog.ourworldindata.org/garden/covid/latest/compact/compact.csv", "vaccinations"
    ),
    "owid-vaccinations": {"vaccinations": f"{_OWID}vaccinations/country_data/United%20States.csv"},
    "ecdc": _one_file("https://opendata.ecdc.europa.eu/covid19/casedistribution/csv"),
    "covidtracking": _one_file("https://covidtracking.com/data/download/all-states-history.csv"),
    "who": _one_file("https://srhdpeuwpubsa.blob.core.windows.net/whdh/COVID/WHO-COVID-19-global-daily-data.csv"),
}
"""For each name, the address of each kind of count. The name begins with that of its publisher's layout."""

_TIMEOUT = 30


class _Progress:
    """Megabytes so far, on standard error, through the interface that pooch expects of a progress bar."""

    total = 0
    done = 0

    def update(self, size: int) -> None:
        before, self.done = self.done, self.done + size
        if self.done // 10**6 > before // 10**6:
            of_total = f" of {self.total / 1e6:.0f}" if self.total >= self.done else ""
            print(f"\r{self.done // 10**6}{of_total} MB", end="", file=sys.stderr, flush=True)

    def reset(self) -> None:
        self.done = self.total

    def close(self) -> None:
        print("\rDownload complete.", file=sys.stderr)


def _check(path: Path, name: str, kind: str, address: str) -> None:
    """Refuse what is not the publisher's table. The files change, so no checksum can vouch for them."""
    from courseware.data.hints import Hints
    from courseware.data.reading.reports import read_reports

    try:
        publisher = read_reports(path, Hints(kind)).layout.publisher
    except CoursewareError:
        publisher = None
    if not publisher or publisher.name != name.partition("-")[0]:
        raise CoursewareError(
            f"What {address} sent is not the {name} table of {kind} (it may have moved, or the network may "
            "want a login); download the file in a browser and give its path to --data."
        )


def fetch(name: str, kind: str | None) -> Path:
    """The cached copy of a publisher's file, downloaded if there is none.

    ``COURSEWARE_CACHE`` moves the cache. ``COURSEWARE_DATA_URL`` names a mirror that serves each file
    as ``NAME/FILE``, just as the cache stores it.
    """
    import pooch
    import requests

    kind = kind or next(iter(DOWNLOADS[name]))
    if kind not in DOWNLOADS[name]:
        others = " or ".join(other for other, kinds in DOWNLOADS.items() if kind in kinds)
        raise CoursewareError(f"The {name} data have no {kind}; give --data {others}.")
    address = DOWNLOADS[name][kind]
    file_name = PurePosixPath(address).with_suffix(".csv").name.replace("csv.csv", f"{name}.csv")
    if mirror := os.environ.get("COURSEWARE_DATA_URL"):
        address = f"{mirror.rstrip('/')}/{name}/{file_name}"
    folder = Path(os.environ.get("COURSEWARE_CACHE") or pooch.os_cache("epidemic-courseware")) / name

    def download(url: str, temporary: str, owner: Any) -> None:
        print(f"Downloading {url} to {folder}", file=sys.stderr)
        pooch.HTTPDownloader(progressbar=_Progress(), chunk_size=2**16, timeout=_TIMEOUT)(url, temporary, owner)
        # pooch moves the file into the cache only if this passes.
        _check(Path(temporary), name, kind, url)

    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel(logging.WARNING)  # Its advice to pin a checksum is for programmers.
    try:
        return Path(pooch.retrieve(address, None, unquote(file_name), folder, downloader=download))
    except requests.RequestException as error:
        cause = "the connection failed" if error.response is None else f"HTTP {error.response.status_code}"
        raise CoursewareError(
            f"Could not download {address} ({cause}); try again, or download it in a browser "
            "and give its path to --data."
        ) from error
    except OSError as error:
        raise CoursewareError(
            f"Cannot store downloads in {folder}; set COURSEWARE_CACHE to a folder that you can write to."
        ) from error
    finally:
        logger.setLevel(level)
