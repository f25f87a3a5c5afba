"""Wraps a published program in npm packages or a wheel. scripts/pack runs this; it needs only Python's own library."""
import argparse
import sys
from pathlib import Path

from npm_packages import write_packages
from program import PackError, read_program
from python_wheel import write_wheel

WRITERS = {"npm": write_packages, "wheel": write_wheel}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("destination", type=Path)
    parser.add_argument("kinds", nargs="+", choices=WRITERS)
    arguments = parser.parse_args()

    try:
        program = read_program(arguments.program)
        for kind in arguments.kinds:
            for package in WRITERS[kind](program, arguments.destination):
                print(f"Packed {package}", file=sys.stderr)
    except (PackError, OSError) as failure:
        print(f"Cannot pack {arguments.program}: {failure}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
