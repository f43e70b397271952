# shellcheck shell=bash
# What the scripts here share. They source it from the top of the repository.

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

# releases FORMAT prints the commit of each release that writes this dictionary format, or `any`.
releases() {
    awk -v format="$1" '/^[0-9a-f]/ && (format == "any" || $3 == format) { print $1 }' .ci/releases
}

# released_source COMMIT prints a folder that holds the source of that release.
released_source() {
    local folder=$target/releases/$1
    if ! git cat-file -e "$1^{commit}" 2>/dev/null; then
        echo "this clone lacks the release $1; run: git fetch --unshallow" >&2
        return 1
    fi
    mkdir -p "$folder" && git archive "$1" | tar --extract --directory "$folder" || return
    # It shares our target folder. With our version too, cargo would take its build for ours.
    sed -i "/^name = \"dictc\"$/ { n; /^version/ s/\"$/+$1\"/ }" "$folder"/Cargo.{toml,lock} || return
    echo "$folder"
}

# python_tool PACKAGE VERSION puts the package's commands on the PATH, and installs it if need be.
python_tool() {
    local venv=$target/tools/$1-$2
    if [[ ! -e $venv/installed ]]; then
        python3 -m venv --clear "$venv"
        "$venv/bin/pip" install --quiet --no-compile --disable-pip-version-check "$1==$2"
        touch "$venv/installed"
    fi
    PATH=$venv/bin:$PATH
}

# rust_tool CRATE VERSION does the same for a crate. It runs too briefly to repay optimising.
rust_tool() {
    local root=$target/tools/$1-$2
    if [[ ! -x $root/bin/$1 ]]; then
        CARGO_TARGET_DIR=$root/build CARGO_PROFILE_DEV_DEBUG=0 CARGO_INCREMENTAL=0 \
            cargo install "$1" --version "$2" --locked --debug --root "$root" \
            --config 'profile.dev.package."*".opt-level=0'
        rm -rf "$root/build"
    fi
    PATH=$root/bin:$PATH
}

# debian_packages PACKAGE... installs those that the system lacks.
debian_packages() {
    local package missing=() apt=(apt-get --quiet=2 -o DPkg::Lock::Timeout=600)
    for package; do
        dpkg-query --status "$package" 2>/dev/null | grep -qx 'Status: install ok installed' ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install --no-install-recommends "${missing[@]}"
}
