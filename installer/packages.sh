# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs, and a way to get them. Sourced by the scripts that use it.

build_packages=(
    gcc libc6-dev make cmake pkg-config
    unixodbc-dev libpq-dev libsqlite3-dev libraptor2-dev libiniparser-dev libpcre2-dev libutf8proc-dev nettle-dev
)

quickstart_packages=(unixodbc sqlite3)

test_packages=(
    "${quickstart_packages[@]}" ninja-build libcmocka-dev raptor2-utils graphviz man-db locales
    postgresql postgresql-contrib mariadb-server odbc-postgresql odbc-mariadb libsqliteodbc
    python3-pytest python3-pytest-xdist python3-pyodbc python3-psycopg2 python3-pymysql python3-rdflib
)

heavy_test_packages=(
    git dpkg-dev file clang libclang-rt-dev
    python3-pandas php-cli php-odbc libdbd-odbc-perl r-cran-rodbc
    libreoffice-calc libreoffice-base python3-uno
)

lint_packages=(git clang-format clang-tidy shellcheck mypy python3-typeshed)

say() {
    printf '\n== %s\n' "$*"
}

# Installs those of the packages that are missing, as root or through sudo.
need_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not a Debian system. Going on, in the hope that it has the likes of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query --show --showformat='${db:Status-Status} ' "$package" 2>/dev/null) != installed* ]]; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        return
    fi
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing, and so is sudo. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    say "Installing missing packages: ${missing[*]}"
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    "${apt[@]}" update || echo "Some package lists could not be refreshed; trying with what there is." >&2
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" </dev/null >/dev/null
}

# build_project FOLDER [CMAKE OPTION...], from the top of the checkout. Speaks only if the build fails.
build_project() {
    local folder=$1 output
    shift
    if ! output=$(cmake -S . -B "$folder" "$@" 2>&1 && cmake --build "$folder" --parallel "$(nproc)" 2>&1); then
        tail -n 60 <<<"$output" >&2
        return 1
    fi
}
