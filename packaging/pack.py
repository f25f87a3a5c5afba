"""Wraps a published program in npm packages or a wheel. scripts/pack runs this; it needs only Python's own library."""
import argparse
import sys
from pathlib import Path

from npm_packages import write_packages
from program import PackError, read_program
from python_wheel import write_wheel


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("destination", type=Path)
    parser.add_argument("--npm", action="store_true")
    parser.add_argument("--wheel", action="store_true")
    parser.add_argument("--all-platforms", action="store_true")
    arguments = parser.parse_args()

    packages = []
    try:
        program = read_program(arguments.program)
        if arguments.npm:
            packages += write_packages(program, arguments.destination, arguments.all_platforms)
        if arguments.wheel:
            packages.append(write_wheel(program, arguments.destination))
    except (PackError, OSError) as failure:
        print(f"Cannot pack {arguments.program}: {failure}", file=sys.stderr)
        return 2

    for package in packages:
        print(f"Packed {package}", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
