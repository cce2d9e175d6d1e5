"""JupyterLab as ``courseware start`` runs it: ``python -m courseware.cli.lab [its options]``."""

from courseware.cli.start_up import trim_start_up

__all__: list[str] = []

if __name__ == "__main__":
    trim_start_up()
    from jupyterlab.labapp import main

    main()
