"""The page on which ``courseware start`` opens: an extension of the Jupyter server, behind its token."""

import asyncio
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.utils import url_path_join
from tornado.ioloop import IOLoop
from tornado.web import authenticated

from courseware.student.progress import progress_in

__all__: list[str] = []

HOME = "/lessons"


def home_page(folder: Path) -> str:
    template = Environment(loader=PackageLoader("courseware.student"), autoescape=True).get_template("home.html")
    return template.render(folder=folder, lessons=progress_in(folder))


class _Home(JupyterHandler):
    @authenticated
    async def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.finish(await asyncio.to_thread(home_page, Path(self.contents_manager.root_dir)))


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.web_app.add_handlers(".*$", [(url_path_join(server.base_url, HOME), _Home)])
    IOLoop.current().add_callback(_announce, server)  # once it is listening


def _announce(server: Any) -> None:
    if not server.identity_provider.token_generated:  # or else Jupyter has given the address
        print(f"Open {server.local_url}")
    print("Leave this window open while you work. To stop, press Ctrl+C twice.", flush=True)
