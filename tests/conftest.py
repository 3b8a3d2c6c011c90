import os

import pytest
from hypothesis import settings

from seisdeck.engine.survey.project import copy_example

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")
# An unforeseen exception should fail a test, not become a polite message.
os.environ["SEISDECK_DEBUG"] = "1"
# Tests compute what they check, and leave nothing beside the example project or the field data.
os.environ["SEISDECK_CACHE"] = "off"


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture
def caching(monkeypatch):
    """Turns the disk cache on. Use it only with surveys in a temporary folder."""
    monkeypatch.delenv("SEISDECK_CACHE")


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "données du jour"
    copy_example(folder)
    return folder
