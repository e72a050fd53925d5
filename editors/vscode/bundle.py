"""Build the extension with the server and its wheels inside: `bundle.py FOLDER [TARGET ...]`.

Each target gives FOLDER/painleve-TARGET.vsix; `here` is the target of this machine. Nothing is written
into the source tree.
"""

from __future__ import annotations

import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterable
from pathlib import Path

EXTENSION = Path(__file__).resolve().parent
PROJECT = EXTENSION.parent.parent

# VS Code's name for each platform, and the tags of the wheels that run there.
TARGETS = {
    "linux-x64": ("manylinux_2_28_x86_64", "manylinux2014_x86_64"),
    "linux-arm64": ("manylinux_2_28_aarch64", "manylinux2014_aarch64"),
    "darwin-x64": ("macosx_11_0_x86_64",),
    "darwin-arm64": ("macosx_11_0_arm64",),
    "win32-x64": ("win_amd64",),
    "win32-arm64": ("win_arm64",),
}
OLDEST_PYTHON, *LATER_PYTHONS = "3.11", "3.12", "3.13", "3.14", "3.15"


def this_target() -> str:
    return f"{sys.platform}-{'arm64' if platform.machine().lower() in ('arm64', 'aarch64') else 'x64'}"


def requirements() -> list[str]:
    """SymPy serves the Python API alone."""
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [wanted for wanted in project["dependencies"] if not wanted.startswith("sympy")]


def download(wanted: Iterable[str], target: str, python: str, folder: Path) -> None:
    pip = [sys.executable, "-m", "pip", "download", "-qq", "--disable-pip-version-check"]
    wheels = ["--only-binary=:all:", f"--python-version={python}"]
    wheels += [f"--platform={tag}" for tag in TARGETS[target]]
    subprocess.run([*pip, *wheels, "--dest", folder, *wanted], check=True)


def fill(server: Path, target: str, wheels: Path) -> None:
    """Compiled modules carry their Python's version in their names, so all versions share one folder."""
    download(requirements(), target, OLDEST_PYTHON, wheels)
    abi = "cp" + OLDEST_PYTHON.replace(".", "")
    tied = ["==".join(wheel.name.split("-")[:2]) for wheel in wheels.glob(f"*-{abi}-{abi}-*.whl")]
    for python in LATER_PYTHONS if tied else ():
        download(["--no-deps", *tied], target, python, wheels)
    shutil.rmtree(server, ignore_errors=True)
    for wheel in sorted(wheels.glob("*.whl")):
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(server)
    shutil.copytree(
        PROJECT / "painleve_lsp", server / "painleve_lsp", ignore=shutil.ignore_patterns("__pycache__")
    )
    shutil.copy(EXTENSION / "src" / "start.py", server)


def npm(folder: Path, *arguments: str | Path) -> None:
    if (program := shutil.which("npm")) is None:
        sys.exit("Building the extension needs Node.js 20 or later.")
    subprocess.run([program, "--silent", *arguments], cwd=folder, check=True, stdout=subprocess.PIPE)


def build(output: Path, targets: Iterable[str], scratch: Path) -> None:
    copy = scratch / "extension"
    shutil.copytree(EXTENSION, copy, ignore=shutil.ignore_patterns("node_modules", "dist", "out", "*.vsix"))
    npm(copy, "ci")
    npm(copy, "run", "build")
    output.mkdir(parents=True, exist_ok=True)
    for target in targets:
        fill(copy / "dist" / "server", target, scratch / target)
        file = output / f"painleve-{target}.vsix"
        npm(copy, "run", "pack", "--", "--target", target, "--out", file)
        print(f"{file} ({file.stat().st_size / 2**20:.0f} MB)", flush=True)


def main(folder: str, *names: str) -> None:
    targets = [this_target() if name == "here" else name for name in names or TARGETS]
    if unknown := set(targets) - TARGETS.keys():
        sys.exit(f"There is no target {', '.join(unknown)}. The targets are here, {', '.join(TARGETS)}.")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            build(Path(folder).resolve(), targets, Path(scratch))
        except subprocess.CalledProcessError as error:
            sys.exit(f"{(error.stdout or b'').decode(errors='replace')}{error}")


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
