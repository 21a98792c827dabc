"""Downloads the real captures that have a `url`, and checks their hashes."""

import argparse
import hashlib
import sys
import urllib.request
from http.client import HTTPException
from pathlib import Path

import tomli

from ledscope.errors import LedscopeError
from ledscope.formats.files import replacing

LIST = Path(__file__).resolve().parents[2] / "captures" / "real.toml"
MAX_BYTES = 64 << 20


def listed(path: Path = LIST) -> dict[str, dict[str, str]]:
    return tomli.loads(path.read_text(encoding="utf-8"))


def is_intact(path: Path, sha256: str) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == sha256


def download(url: str, sha256: str, target: Path) -> None:
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            data = response.read(MAX_BYTES)
    except (OSError, HTTPException) as error:
        raise LedscopeError(f"cannot download {url}: {error}") from None
    with replacing(target) as temporary:
        temporary.write_bytes(data)
        if not is_intact(temporary, sha256):
            raise LedscopeError(f"{url} does not have the listed SHA-256")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--list", type=Path, default=LIST)
    args = parser.parse_args()
    args.directory.mkdir(parents=True, exist_ok=True)
    failed = False
    for name, entry in listed(args.list).items():
        if is_intact(args.directory / name, entry["sha256"]):
            print(f"{name}: present")
        elif "url" not in entry:
            print(f"{name}: no url to download ({entry['origin']})")
        else:
            try:
                download(entry["url"], entry["sha256"], args.directory / name)
                print(f"{name}: downloaded")
            except LedscopeError as error:
                print(f"{name}: {error}", file=sys.stderr)
                failed = True
    print(f"To test with them: LEDSCOPE_CAPTURES={args.directory} make test")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
