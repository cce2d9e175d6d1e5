"""A Jupyter server on loopback, and Chromium to drive it."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
from playwright.sync_api import sync_playwright

TOKEN = "for-the-tests"


@contextmanager
def server(arguments, cwd, home):
    """Run ``python -m arguments --port=N`` and give its address. Its settings are kept in ``home``."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    is_plain = arguments[0] != "courseware"  # which must itself allow root, and spare students the news
    (home / "lab").mkdir(parents=True)
    (home / "jupyter_server_config.py").write_text(
        f"c.ServerApp.allow_root = {is_plain}\nc.ServerApp.ip = '127.0.0.1'\nc.LabApp.news_url = None\n"
        "c.LabApp.expose_app_in_browser = True\nc.LabApp.extension_manager = 'readonly'\n"
        "c.LabApp.check_for_updates_class = 'jupyterlab.NeverCheckForUpdate'\n",
        encoding="utf-8",
    )
    settings = home / "lab" / "user-settings" / "@jupyterlab"
    for name, text in {
        "notebook-extension/tracker": '{"windowingMode": "none"}',
        "apputils-extension/notification": '{"fetchNews": "false"}' if is_plain else "{}",
    }.items():
        (settings / name).parent.mkdir(parents=True)
        (settings / f"{name}.jupyterlab-settings").write_text(text, encoding="utf-8")
    folders = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"], str(home))
    command = [sys.executable, "-m", *map(str, arguments), f"--port={port}", "--no-browser"]
    with (home / "log").open("wb") as log:
        process = psutil.Popen(
            command, cwd=cwd, env=os.environ | folders | {"JUPYTER_TOKEN": TOKEN}, stderr=log, stdout=subprocess.DEVNULL
        )
    try:
        _wait_for(port, process, home / "log")
        yield f"http://127.0.0.1:{port}"
    finally:
        for each in [*(process.children(recursive=True) if process.poll() is None else []), process]:
            with suppress(psutil.Error):
                each.kill()
        process.wait()


def _wait_for(port, process, log):
    deadline = time.monotonic() + 180
    while True:
        assert process.poll() is None and time.monotonic() < deadline, log.read_text(encoding="utf-8")
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
            return
        time.sleep(0.2)


def find_chromium():
    """The headless shell comes first: it draws the same pages, and spares the cost of a window around each."""
    return next(filter(None, map(shutil.which, ["chromium-headless-shell", "chromium", "chromium-browser"])), None)


@contextmanager
def open_page(chromium, width=1280, height=900):
    """A page that can reach loopback and files, and nothing else."""
    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=chromium, args=[offline])
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(90_000)
        yield page
        browser.close()


def command(page, name):
    page.evaluate("name => window.jupyterapp.commands.execute(name)", name)


def open_and_run(page, address, lesson_id):
    """As from the home page. JupyterLab is slow to load, so a page that holds it already is used again."""
    if not (page.url.startswith(address) and page.evaluate("Boolean(window.jupyterapp)")):
        page.goto(f"{address}/doc/tree/{lesson_id}.ipynb?token={TOKEN}&reset")
    else:
        page.evaluate("path => { jupyterapp.commands.execute('docmanager:open', { path }) }", f"{lesson_id}.ipynb")
    run_all(page, lesson_id)


def run_all(page, lesson_id):
    session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
    page.wait_for_function(f"{session}?.path === '{lesson_id}.ipynb' && {session}.kernel?.status === 'idle'")
    command(page, "notebook:run-all-cells")
    page.get_by_text("Your marks so far").wait_for(state="attached")


def close_notebooks(page):
    """Without saving them, and with their kernels."""
    page.evaluate(
        """() => {
            for (const panel of [...window.jupyterapp?.shell.widgets("main") ?? []]) panel.context && panel.dispose();
            return window.jupyterapp?.serviceManager.sessions.shutdownAll();
        }"""
    )


def cell(page, text):
    return page.locator(".jp-CodeCell").filter(has=page.locator(".cm-content", has_text=text))
