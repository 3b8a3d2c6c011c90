import hashlib

import platformdirs
import pytest

from seisdeck.engine import SeisdeckError
from seisdeck.engine.survey.overwriting import check_output, keep_receipt


@pytest.fixture
def output(tmp_path, monkeypatch):
    """A table of numbers, on a system whose cache folder is not the XDG one."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "xdg"))
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name, **_: tmp_path / "Caches" / name)
    path = tmp_path / "picks.sgt"
    path.write_text("1 2\n3 4\n5 6\n")
    with pytest.raises(SeisdeckError, match="did not write"):
        check_output(path, tmp_path / "s.toml")
    return path


def test_receipts_go_to_the_cache_folder_of_the_system(tmp_path, output):
    keep_receipt(output)
    check_output(output, tmp_path / "s.toml")
    assert len(list((tmp_path / "Caches/seisdeck").iterdir())) == 1 and not (tmp_path / "xdg").exists()


def test_a_receipt_of_an_earlier_release_still_counts(tmp_path, output):
    receipt = tmp_path / "xdg/seisdeck" / hashlib.sha256(bytes(output.resolve())).hexdigest()[:32]
    receipt.parent.mkdir(parents=True)
    receipt.write_text(str((output.stat().st_size, output.stat().st_mtime_ns, output.stat().st_ino)))
    check_output(output, tmp_path / "s.toml")
