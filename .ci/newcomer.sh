# Moves the script that sources it to where a new user starts: an empty folder, environment and cache.

checkout=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH
export CASCADE_CACHE="$scratch/cache"
"$checkout/.venv/bin/python" -m venv venv

fail() {
    echo "$1" >&2
    exit 1
}

install() {
    venv/bin/pip install --quiet --disable-pip-version-check "$@"
}

# Runs the installed command, and adds what it says to the file `messages`.
cascade() {
    venv/bin/cascade "$@" 2>>messages || fail "$(<messages)"
}

check_translation() {
    translation=$(echo "Wir treffen uns am Montag." | cascade translate)
    [[ $translation == We*meet*" on Monday." ]] || fail "a wrong translation: $translation"
}
