"""`make captures`, against a server on this machine."""

import hashlib
import os
import subprocess
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import real_captures


def test_downloads_are_checked(tmp_path):
    (tmp_path / "served.bin").write_bytes(b"samples")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url, digest = f"http://127.0.0.1:{server.server_port}", hashlib.sha256(b"samples").hexdigest()
    (tmp_path / "list.toml").write_text(
        f'good = {{ url = "{url}/served.bin", sha256 = "{digest}" }}\n'
        f'altered = {{ url = "{url}/served.bin", sha256 = "00" }}\n'
        f'gone = {{ url = "{url}/nothing", sha256 = "00" }}\n'
        'private = { origin = "converted", sha256 = "00" }\n'
    )
    command = [sys.executable, real_captures.__file__, tmp_path / "out", "--list", "list.toml"]
    environment = {**os.environ, "no_proxy": "127.0.0.1"}
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    server.shutdown()
    server.server_close()
    assert result.returncode == 1
    assert [path.read_bytes() for path in (tmp_path / "out").iterdir()] == [b"samples"]
    altered, gone = result.stderr.splitlines()
    assert "SHA-256" in altered and "404" in gone
    assert "private: no url to download" in result.stdout


def test_list_is_complete():
    for entry in real_captures.listed().values():
        assert {"origin", "licence", "sha256", "channels", "answer"} <= entry.keys()
