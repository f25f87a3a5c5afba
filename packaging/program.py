"""Reads a folder that scripts/publish has filled, and tells from its binaries which systems can run it."""
import re
import struct
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
NAME = "migration-check"
SUMMARY = "Finds PostgreSQL migrations that will fail, by replaying their history. Needs no database."
VERSION = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")

ELF_MAGIC = b"\x7fELF"
MACH_O_MAGIC = b"\xcf\xfa\xed\xfe"
WINDOWS_MAGIC = b"MZ"
MACH_O_BUILD_VERSION_COMMAND = 0x32


class PackError(Exception):
    """The folder cannot be packed. The message says why."""


@dataclass(frozen=True)
class Entry:
    """A file in a package."""

    content: bytes
    is_executable: bool = False

    @property
    def mode(self) -> int:
        return 0o755 if self.is_executable else 0o644


@dataclass(frozen=True)
class Program:
    """The program's files by their paths in its folder. The system and processor have the names that Node uses."""

    files: dict[str, Entry]
    system: str
    processor: str

    def oldest_glibc(self) -> int:
        """The minor version of the oldest glibc 2 that has every symbol which the binaries ask for."""
        binaries = self._starting_with(ELF_MAGIC)
        minors = [int(minor) for binary in binaries for minor in re.findall(rb"\0GLIBC_2\.(\d+)", binary)]
        if not minors:
            raise PackError("the program is not linked against glibc, and only glibc systems are supported.")
        return max(minors)

    def oldest_macos(self) -> int:
        """The oldest major version of macOS that loads all of the binaries. Wheels count in majors from 11 on."""
        return max([11, *(_oldest_macos_of(binary) for binary in self._starting_with(MACH_O_MAGIC))])

    def _starting_with(self, magic: bytes) -> list[bytes]:
        return [entry.content for entry in self.files.values() if entry.content.startswith(magic)]


def read_program(folder: Path) -> Program:
    executable = next((name for name in (f"{NAME}.exe", NAME) if (folder / name).is_file()), None)
    if executable is None:
        raise PackError(f"there is no {NAME} in it. Name a folder that scripts/publish has filled.")

    paths = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    files = {path: Entry((folder / path).read_bytes(), is_executable=path == executable) for path in paths}
    try:
        system, processor = _platform_of(files[executable].content)
    except (KeyError, struct.error):
        raise PackError(f"{executable} is not a program for Linux, macOS or Windows on x64 or Arm64.") from None
    return Program(files, system, processor)


def _platform_of(executable: bytes) -> tuple[str, str]:
    if executable.startswith(ELF_MAGIC):
        (machine,) = struct.unpack_from("<H", executable, 18)
        return "linux", {0x3E: "x64", 0xB7: "arm64"}[machine]

    if executable.startswith(MACH_O_MAGIC):
        (machine,) = struct.unpack_from("<I", executable, 4)
        return "darwin", {0x01000007: "x64", 0x0100000C: "arm64"}[machine]

    if executable.startswith(WINDOWS_MAGIC):
        (header,) = struct.unpack_from("<I", executable, 0x3C)
        (machine,) = struct.unpack_from("<H", executable, header + 4)
        return "win32", {0x8664: "x64", 0xAA64: "arm64"}[machine]

    raise KeyError(executable[:4])


def _oldest_macos_of(binary: bytes) -> int:
    (command_count,) = struct.unpack_from("<I", binary, 16)
    offset = 32
    for _ in range(command_count):
        command, size = struct.unpack_from("<II", binary, offset)
        if command == MACH_O_BUILD_VERSION_COMMAND:
            _patch, minor, major = struct.unpack_from("<BBH", binary, offset + 12)
            # A binary that needs 12.3 does not load on 12.0, so the next major is the first that is sure.
            return major + 1 if minor else major
        offset += size
    return 0
