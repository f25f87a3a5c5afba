"""Writes the Python wheel: the program for one platform, and a launcher that pip turns into a command."""
import base64
import csv
import hashlib
import io
import stat
import zipfile
from pathlib import Path

from program import NAME, ROOT, SUMMARY, VERSION, Entry, Program

MODULE = NAME.replace("-", "_")
DIST_INFO = f"{MODULE}-{VERSION}.dist-info"
MADE_ON_UNIX = 3


def write_wheel(program: Program, destination: Path) -> Path:
    tag = f"py3-none-{_platform_tag(program)}"
    files = {
        f"{MODULE}/__init__.py": Entry(b""),
        f"{MODULE}/__main__.py": Entry((ROOT / "packaging/launcher.py").read_bytes()),
        **{f"{MODULE}/program/{path}": entry for path, entry in program.files.items()},
        f"{DIST_INFO}/METADATA": _metadata(),
        f"{DIST_INFO}/WHEEL": _lines(
            "Wheel-Version: 1.0", f"Generator: {NAME}", "Root-Is-Purelib: false", f"Tag: {tag}"
        ),
        f"{DIST_INFO}/entry_points.txt": _lines("[console_scripts]", f"{NAME} = {MODULE}.__main__:main"),
        f"{DIST_INFO}/LICENSE": Entry((ROOT / "LICENSE").read_bytes()),
    }
    files[f"{DIST_INFO}/RECORD"] = _record(files)

    path = destination / f"{MODULE}-{VERSION}-{tag}.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for name, entry in files.items():
            header = zipfile.ZipInfo(name)
            header.create_system = MADE_ON_UNIX
            header.external_attr = (stat.S_IFREG | entry.mode) << 16
            wheel.writestr(header, entry.content, zipfile.ZIP_DEFLATED)
    return path


def _platform_tag(program: Program) -> str:
    is_arm = program.processor == "arm64"
    if program.system == "linux":
        return f"manylinux_2_{program.oldest_glibc()}_{'aarch64' if is_arm else 'x86_64'}"
    if program.system == "darwin":
        return f"macosx_{program.oldest_macos()}_0_{'arm64' if is_arm else 'x86_64'}"
    return "win_arm64" if is_arm else "win_amd64"


def _metadata() -> Entry:
    return _lines(
        "Metadata-Version: 2.1",
        f"Name: {NAME}",
        f"Version: {VERSION}",
        f"Summary: {SUMMARY}",
        "Keywords: postgresql,migrations,lint",
        "License: MIT",
        "Requires-Python: >=3.8",
        "Description-Content-Type: text/markdown",
        "",
        (ROOT / "packaging/package-readme.md").read_text(encoding="utf-8"),
    )


def _record(files: dict[str, Entry]) -> Entry:
    """Lists every file with its hash and size. The list cannot hold its own hash."""
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    for name, entry in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(entry.content).digest()).rstrip(b"=").decode()
        rows.writerow([name, f"sha256={digest}", len(entry.content)])
    rows.writerow([f"{DIST_INFO}/RECORD", "", ""])
    return Entry(text.getvalue().encode())


def _lines(*lines: str) -> Entry:
    return Entry("".join(f"{line}\n" for line in lines).encode())
