import sqlite3
import sysconfig
from contextlib import closing

import pytest
from nbgrader.api import Gradebook

from courseware.course.folder import Course
from courseware.course.record.database import open_gradebook


def tables_and_version(path):
    with closing(sqlite3.connect(path)) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name").fetchall()
        return tables, database.execute("SELECT version_num FROM alembic_version").fetchall()


@pytest.mark.slow
def test_a_new_gradebook_has_the_tables_and_the_version_that_nbgrader_would_give_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    open_gradebook(Course(tmp_path)).close()
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"))
    Gradebook(f"sqlite:///{tmp_path / 'theirs.db'}").close()
    assert tables_and_version(tmp_path / "gradebook.db") == tables_and_version(tmp_path / "theirs.db")
