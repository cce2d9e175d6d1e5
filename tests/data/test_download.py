"""Downloads, from a server on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from courseware.data.download import DOWNLOADS, fetch
from courseware.data.sources import load_series
from courseware.errors import CoursewareError

JHU = b"Province/State,Country/Region,Lat,Long,1/22/20,1/23/20,1/24/20\n,US,40,-100,1,3,8\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.server.status is None:
            return
        self.send_response(self.server.status)
        self.send_header("Content-Length", str(len(self.server.body) + self.server.withheld))
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        vars(server).update(asked=[], status=200, body=JHU, withheld=0)
        monkeypatch.setenv("COURSEWARE_DATA_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("COURSEWARE_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_file_is_downloaded_once_with_progress_on_standard_error(server, capsys):
    server.body += (b" " * 999 + b"\n") * 1100
    assert load_series("jhu", "USA").counts == (1, 2, 5)
    output = capsys.readouterr()
    assert not output.out
    assert "1 of 1 MB" in output.err
    assert load_series("jhu", "USA").counts == (1, 2, 5)
    assert server.asked == ["/jhu/time_series_covid19_confirmed_global.csv"]
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"status": 404}, "HTTP 404"),
        ({"status": None}, "connection failed"),
        ({"withheld": 50}, "connection failed"),
        ({"body": b"<html><p>Welcome, please log in</p></html>"}, "not the jhu table"),
        ({"body": b""}, "not the jhu table"),
        ({"body": b"date,cases\n2020-03-01,1\n2020-03-02,5\n"}, "not the jhu table"),
    ],
)
def test_a_failure_leaves_nothing_in_the_cache(server, tmp_path, fault, message):
    vars(server).update(fault)
    with pytest.raises(CoursewareError, match=message):
        load_series("jhu", "US")
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
    vars(server).update(status=200, body=JHU, withheld=0)
    assert load_series("jhu", "US").counts == (1, 2, 5)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("nyt", "us-states.csv"),
        ("owid", "owid-covid-data.csv"),
        ("owid-vaccinations", "United States.csv"),
        ("ecdc", "COVID-19-geographic-disbtribution-worldwide.csv"),
        ("covidtracking", "all-states-history.csv"),
        ("who", "WHO-COVID-19-global-data.csv"),
    ],
)
def test_each_publishers_real_file_passes_validation(server, shared_data, name, file):
    server.body = (shared_data / file).read_bytes()
    assert fetch(name, next(iter(DOWNLOADS[name]))).read_bytes() == server.body


def test_nothing_is_fetched_unless_it_can_serve(server):
    load_series("bundled")
    with pytest.raises(CoursewareError, match="give --data owid"):
        load_series("jhu", "US", "vaccinations")
    assert server.asked == []


def test_a_cache_that_cannot_be_written(tmp_path):
    (tmp_path / "cache").touch()
    with pytest.raises(CoursewareError, match="COURSEWARE_CACHE"):
        load_series("jhu", "US")
