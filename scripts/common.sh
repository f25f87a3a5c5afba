# shellcheck shell=bash
# Functions that the scripts in this folder share.

has() { command -v "$1" >/dev/null 2>&1; }

# Creates a folder and prints its absolute path.
make_folder() { mkdir -p -- "$1" && CDPATH='' cd -- "$1" && pwd; }

require_build_tools() {
  has dotnet || { echo "The .NET 10 SDK is needed to build, and dotnet is not on the PATH." >&2; exit 2; }
  has npm || { echo "npm is needed to fetch the PostgreSQL parser, and it is not on the PATH." >&2; exit 2; }
}

# Prints the command for Python 3.9 or later. On Windows, python3 may be a stub that only opens the Store.
find_python() {
  local name
  for name in python3 python; do
    if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 9))' 2>/dev/null; then
      echo "$name"
      return
    fi
  done
  return 1
}

# Whether Native AOT can link here. A compiler on the PATH is not enough: it may lack the C library's files, or be macOS's stub.
has_linker() {
  case $(uname -s) in
    MINGW* | MSYS* | CYGWIN*) [[ -x "/c/Program Files (x86)/Microsoft Visual Studio/Installer/vswhere.exe" ]] ;;
    Darwin) xcode-select --print-path >/dev/null 2>&1 ;;
    *) links_with "$(has clang && echo clang || echo gcc)" && { has objcopy || has llvm-objcopy; } ;;
  esac
}

links_with() {
  local program status=0
  program=$(mktemp)
  "$1" -x c -o "$program" - <<<'int main(void) { return 0; }' >/dev/null 2>&1 || status=1
  rm -f "$program"
  return $status
}
