import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from spawnest.errors import InputError
from spawnest.pipeline.published import published_digest, published_file


@pytest.fixture
def sources(tmp_path, monkeypatch):
    """A listing of files on a local server, one of them with the wrong checksum."""
    monkeypatch.delenv("SPAWNEST_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
    (tmp_path / "counts.csv").write_bytes(b"1,2")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url, digest = f"http://127.0.0.1:{server.server_port}", hashlib.sha256(b"1,2").hexdigest()
    (tmp_path / "sources.tsv").write_text(
        f"file\turl\tsha256\na/good.csv\t{url}/counts.csv\t{digest}\n"
        f"a/changed.csv\t{url}/counts.csv\t{'0' * 64}\na/gone.csv\t{url}/gone.csv\t{digest}\n"
        f"a/repacked.csv\t{url}/counts.csv\t\n"
    )
    yield tmp_path / "sources.tsv"
    server.shutdown()
    server.server_close()


def test_a_download_is_checked_against_its_checksum(sources):
    assert published_file("a/good.csv", sources).read_bytes() == b"1,2"
    with pytest.raises(InputError, match=r"checksum differs.*SPAWNEST_DATA"):
        published_file("a/changed.csv", sources)
    with pytest.raises(InputError, match=r"download failed.*SPAWNEST_DATA"):
        published_file("a/gone.csv", sources)


def test_a_file_with_no_stable_checksum_is_still_downloaded(sources):
    assert published_file("a/repacked.csv", sources).read_bytes() == b"1,2"


def test_a_local_folder_is_taken_as_it_is(sources, monkeypatch):
    monkeypatch.setenv("SPAWNEST_DATA", str(sources.parent))
    assert published_file("counts.csv", sources) == sources.with_name("counts.csv")
    with pytest.raises(InputError, match=r"has no a/good\.csv"):
        published_file("a/good.csv", sources)


def test_a_download_needs_no_writable_cache_folder(sources, monkeypatch):
    # A folder cannot be made inside a file, not even by root.
    monkeypatch.setattr("pooch.os_cache", lambda name: sources / "cache")
    assert published_file("a/good.csv", sources).read_bytes() == b"1,2"


def test_the_key_of_published_data_follows_their_contents(tmp_path, monkeypatch):
    monkeypatch.setenv("SPAWNEST_DATA", str(tmp_path))
    (tmp_path / "speel").mkdir()
    keys = []
    for content in ("year,w\n2001,5\n", "year,w\n2001,6\n"):
        (tmp_path / "speel/Speel_sockeye.csv").write_text(content)
        keys.append((published_digest("speel/"), published_digest("skagit/")))
    assert [before == after for before, after in zip(*keys, strict=True)] == [False, True]
