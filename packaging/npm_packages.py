"""Writes the npm packages: a launcher that is the same everywhere, and the program for one platform."""
import gzip
import io
import json
import tarfile
from pathlib import Path

from program import NAME, ROOT, SUMMARY, VERSION, Entry, Program

# The platforms that the release workflow builds.
RELEASED_PLATFORMS = ["darwin-arm64", "darwin-x64", "linux-arm64", "linux-x64", "win32-x64"]

# Some tools take a time of zero for a missing one, so every file has this fixed date in 2000 instead.
FILE_TIME = 946_684_800


def write_packages(program: Program, destination: Path, all_platforms: bool) -> list[Path]:
    platform = f"{program.system}-{program.processor}"

    # `npm ci` refuses an optional dependency that exists nowhere, so only a release names the other platforms.
    platforms = sorted({*RELEASED_PLATFORMS, platform}) if all_platforms else [platform]
    launcher = destination / f"{NAME}-{VERSION}.tgz"
    native = destination / f"{NAME}-{platform}-{VERSION}.tgz"
    _write_tarball(launcher, _launcher_files(platforms))
    _write_tarball(native, _platform_files(program, platform))
    return [launcher, native]


def _launcher_files(platforms: list[str]) -> dict[str, Entry]:
    manifest = {
        "name": NAME,
        "description": SUMMARY,
        "keywords": ["postgresql", "migrations", "lint"],
        "bin": {NAME: "launcher.js"},
        "engines": {"node": ">=18"},
        "optionalDependencies": {f"@{NAME}/{each}": VERSION for each in platforms},
    }
    return {
        "package.json": _manifest(manifest),
        "launcher.js": Entry((ROOT / "packaging/launcher.js").read_bytes(), is_executable=True),
        "configuration.schema.json": Entry((ROOT / "docs/configuration.schema.json").read_bytes()),
        "README.md": Entry((ROOT / "packaging/package-readme.md").read_bytes()),
        "LICENSE": Entry((ROOT / "LICENSE").read_bytes()),
    }


def _platform_files(program: Program, platform: str) -> dict[str, Entry]:
    manifest = {
        "name": f"@{NAME}/{platform}",
        "description": f"The {platform} program of the package {NAME}.",
        "os": [program.system],
        "cpu": [program.processor],
        # Yarn would otherwise keep the package in a zip file, where a program cannot run.
        "preferUnplugged": True,
    }
    if program.system == "linux":
        manifest["libc"] = ["glibc"]
    return {"package.json": _manifest(manifest), **{f"program/{path}": entry for path, entry in program.files.items()}}


def _manifest(fields: dict) -> Entry:
    return Entry(json.dumps({**fields, "version": VERSION, "license": "MIT"}, indent=2).encode() + b"\n")


def _write_tarball(path: Path, files: dict[str, Entry]) -> None:
    with gzip.GzipFile(path, "wb", compresslevel=6, mtime=0) as stream, tarfile.open(fileobj=stream, mode="w") as tar:
        for name, entry in files.items():
            header = tarfile.TarInfo(f"package/{name}")
            header.size = len(entry.content)
            header.mode = entry.mode
            header.mtime = FILE_TIME
            tar.addfile(header, io.BytesIO(entry.content))
