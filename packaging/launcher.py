"""Runs the program that lies in this package."""
import os
import sys

COULD_NOT_RUN = 2


def main():
    program = os.path.join(os.path.dirname(os.path.abspath(__file__)), "program", "migration-check")
    try:
        if sys.platform == "win32":
            run_as_child(program + ".exe")
        else:
            os.execv(program, [program, *sys.argv[1:]])
    except OSError as failure:
        # Python's own exit code for an exception is 1, which would read as a finding.
        print(f"error: {program} could not be started: {failure.strerror}", file=sys.stderr)
        sys.exit(COULD_NOT_RUN)


def run_as_child(program):
    """Windows cannot replace a process. The import is here because it is slow, and no other system needs it."""
    import subprocess

    try:
        sys.exit(subprocess.call([program, *sys.argv[1:]]))
    except KeyboardInterrupt:
        sys.exit(COULD_NOT_RUN)


if __name__ == "__main__":
    main()
