# Shared by scripts/run and scripts/test. It makes .venv and installs what is missing.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
case "$OSTYPE" in
msys* | cygwin*) PYTHON="$ROOT/.venv/Scripts/python.exe" ;;
*) PYTHON="$ROOT/.venv/bin/python" ;;
esac
GL_PACKAGES=(
    libegl1 libgl1 libgl1-mesa-dri libglx-mesa0 libegl-mesa0
    libx11-6 libxext6 libxcursor1 libxi6 libxinerama1 libxrandr2
)

# On Debian and Ubuntu. Elsewhere the system has its own OpenGL, and this does nothing.
install_system_packages() {
    command -v apt-get >/dev/null || return 0
    local package missing=() sudo=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q "ok installed" ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    echo "Installing with apt-get: ${missing[*]}" >&2
    "${sudo[@]}" apt-get update -qq >&2 || true
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null ||
        echo "That failed. Install them yourself if what follows does not work." >&2
}

find_python() {
    local name
    for name in python3 python3.13 python3.12 python3.11 python py; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    echo "lookat-lab needs Python 3.11 or later." >&2
    return 1
}

# The argument is "run" or "dev". Nothing is installed again until pyproject.toml changes.
install_environment() {
    local stamp="$ROOT/.venv/installed-$1" extra="" python
    cmp -s "$ROOT/pyproject.toml" "$stamp" && return 0
    if ! "$PYTHON" -m pip --version >/dev/null 2>&1; then
        python=$(find_python)
        "$python" -c 'import ensurepip' 2>/dev/null || install_system_packages python3-venv
        "$python" -m venv "$ROOT/.venv"
    fi
    [ "$1" = dev ] && extra="[dev]"
    echo "Installing the Python packages into .venv. This takes a minute, once." >&2
    (cd "$ROOT" && "$PYTHON" -m pip install -q --disable-pip-version-check -e ".$extra" >&2)
    "$PYTHON" -m compileall -q "$ROOT/app" >&2 || true
    cp "$ROOT/pyproject.toml" "$stamp"
    cp "$ROOT/pyproject.toml" "$ROOT/.venv/installed-run"
}
