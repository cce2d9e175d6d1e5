"""JupyterLab as ``courseware start`` runs it."""

import os
from pathlib import Path

from courseware import student

__all__: list[str] = []

# It adds the home page, spares students the news prompt, and leaves out the extensions that come with nbgrader and
# jupytext, which serve no lesson and take longer to load than JupyterLab itself.
_SETTINGS = Path(student.__file__).with_name("jupyter")


def serve(folder: Path, *, ip: str | None, port: int | None, browser: bool) -> None:
    """Returns when the server is stopped."""
    paths = [os.environ.get("JUPYTER_CONFIG_PATH"), str(_SETTINGS)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, paths))
    from jupyterlab.labapp import LabApp

    from courseware.student.home import HOME

    options = {
        "ServerApp.root_dir": folder.resolve(),
        "ServerApp.allow_root": True,  # as one usually is in a container
        "ServerApp.log_level": "ERROR",
        "ServerApp.ip": ip,
        "ServerApp.port": port,
        "LabApp.log_level": "ERROR",
        "LabApp.default_url": HOME,
    }
    arguments = [f"--{name}={value}" for name, value in options.items() if value is not None]
    LabApp.launch_instance(arguments + ["--no-browser"] * (not browser))
