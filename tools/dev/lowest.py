"""Installs, with this Python's pip, the lowest version of each dependency in setup.cfg."""

import configparser
import re
import subprocess
import sys
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version

SETUP = Path(__file__).resolve().parents[2] / "setup.cfg"
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
# Nothing is compiled. construct is plain Python, and its old releases have no wheels.
WHEELS = ["--only-binary=:all:", "--no-binary=construct"]
INSTALL = [*PIP, "install", "--quiet", *WHEELS]


def floors(setup: Path) -> dict[str, Version]:
    """Of the dependencies that apply to this Python."""
    config = configparser.ConfigParser()
    config.read(setup, encoding="utf-8")
    found = {}
    for line in config["options"]["install_requires"].strip().splitlines():
        requirement = Requirement(line)
        bounds = [each.version for each in requirement.specifier if each.operator == ">="]
        if not bounds:
            sys.exit(f"{setup}: {requirement.name} has no lowest version")
        if requirement.marker is None or requirement.marker.evaluate():
            found[requirement.name] = Version(bounds[0])
    return found


def installs(*pins: str) -> bool:
    return subprocess.run([*INSTALL, *pins], capture_output=True).returncode == 0


def releases(name: str) -> list[Version]:
    command = [*PIP, "index", "versions", *WHEELS, name]
    listing = subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout
    line = re.search(r"Available versions: (.*)", listing)
    names = line[1].split(", ") if line else []
    return sorted(Version(each) for each in names if re.fullmatch(r"[\d.]+", each))


def install_oldest(name: str, floor: Version) -> None:
    """The floor may not be a release, or may have no wheel for this Python."""
    if installs(f"{name}=={floor}"):
        return
    for version in releases(name):
        if version > floor and installs(f"{name}=={version}"):
            print(f"pip cannot install {name} {floor} here; testing {version}")
            return
    sys.exit(f"pip installs no release of {name} from {floor} on")


def main() -> None:
    lowest = floors(SETUP)
    if not installs(*(f"{name}=={floor}" for name, floor in lowest.items())):
        for name, floor in lowest.items():
            install_oldest(name, floor)


if __name__ == "__main__":
    main()
