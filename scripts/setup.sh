# Sourced by the other scripts: `prepare EXTRAS [COMMAND:PACKAGE…]` makes .venv ready for a job.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
venv=$root/.venv

# Installs Debian packages where that needs no password, and fails otherwise.
install_packages() {
  local as_root=()
  command -v apt-get >/dev/null || return 1
  if [ "$(id -u)" != 0 ]; then
    sudo -n true 2>/dev/null || return 1
    as_root=(sudo -n)
  fi
  echo "setup: installing $*" >&2
  { "${as_root[@]}" apt-get update; "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "$@"; } >>"$log" 2>&1
}

can_build_pycddlib() {
  printf '#include <gmp.h>\n#include <cddlib/setoper.h>\n' | "${CC:-cc}" -E - >/dev/null 2>&1
}

give_up() {
  tail -n 15 "$log" >&2
  echo "setup: $1" >&2
  exit 2
}

install() {
  local extras=$1 python=${PYTHON:-python3}
  "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>>"$log" ||
    give_up "schobi needs Python 3.11 or later; name one with PYTHON=…"
  echo "setup: installing schobi[$extras] into .venv, once" >&2
  if [ "$(cat "$venv/.checkout" 2>/dev/null)" != "$root" ]; then  # new, or moved with the checkout
    "$python" -m venv --clear "$venv" >>"$log" 2>&1 || { install_packages python3-venv &&
      "$python" -m venv --clear "$venv" >>"$log" 2>&1; } || give_up "could not create .venv"
    echo "$root" >"$venv/.checkout"
  fi
  "$venv/bin/python" -m pip install -e "$root[$extras]" >>"$log" 2>&1 || give_up "pip failed"
  can_build_pycddlib || install_packages gcc libc6-dev libcdd-dev libgmp-dev || true
  "$venv/bin/python" -m pip install -e "$root[cdd]" >>"$log" 2>&1 ||
    echo "setup: going on without pycddlib; for it, install libcdd-dev, libgmp-dev and python3-dev, and delete .venv" >&2
}

is_ready() {
  cmp -s "$root/pyproject.toml" "$venv/.ready-$1" && [ "$(cat "$venv/.checkout")" = "$root" ]
}

prepare() {
  local extras=$1 tool missing=()
  for tool in "${@:2}"; do
    command -v "${tool%%:*}" >/dev/null || missing+=("${tool#*:}")
  done
  if is_ready "$extras" && [ ${#missing[@]} = 0 ]; then return; fi
  (
    log=$(mktemp)
    trap 'rm -f "$log"' EXIT
    if command -v flock >/dev/null; then flock 9; fi  # a job array starts many copies at once
    if [ ${#missing[@]} != 0 ]; then
      install_packages "${missing[@]}" || echo "setup: some checks will be skipped without: ${missing[*]}" >&2
    fi
    if ! is_ready "$extras"; then
      install "$extras"
      cp "$root/pyproject.toml" "$venv/.ready-$extras"
    fi
  ) 9<"$root/pyproject.toml" </dev/null
}
