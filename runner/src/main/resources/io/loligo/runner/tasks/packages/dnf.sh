list_installed() {
    rpm -qa --queryformat '%{NAME}\n' | grep -vx gpg-pubkey
}

# Nothing to do, since dnf refreshes stale metadata by itself.
refresh() {
    :
}

# Argument: a name. Standard input is the .repo file.
add_repository() {
    # Rename ids that are taken: dnf ignores a duplicate id, and all builds of a project use the same ids.
    taken=$(cat /etc/yum.repos.d/*.repo 2>/dev/null | sed -n 's/^\(\[.*\]\).*/\1/p' || true)
    while IFS= read -r line; do
        if [[ $line == \[* ]] && grep -qxF -- "${line%%]*}]" <<<"$taken"; then line="[$1-${line#[}"; fi
        printf '%s\n' "$line"
    done >"/etc/yum.repos.d/$1.repo"
    ids=$(sed -n 's/^\[\(.*\)\].*/\1/p' "/etc/yum.repos.d/$1.repo" | paste -s -d ,)
    dnf -y makecache --refresh --disablerepo='*' --enablerepo="$ids" --setopt='*.skip_if_unavailable=0'
}

add_key() {
    mkdir -p /etc/pki/rpm-gpg
    cat >"/etc/pki/rpm-gpg/$1"
}

remove_repository() {
    rm -f "/etc/yum.repos.d/$1.repo" "/etc/pki/rpm-gpg/$1"-*
}

version_of() {
    rpm -q --queryformat '%{VERSION}-%{RELEASE}\n' "$1" 2>/dev/null | grep -v ' ' | sort -V | tail -n 1
}

offered_by() {
    [ -n "$1" ] || return 0
    ids=$(sed -n 's/^\[\(.*\)\].*/\1/p' "/etc/yum.repos.d/$1.repo" | paste -s -d ,)
    dnf -q list --showduplicates --disablerepo='*' --enablerepo="$ids" "$2" 2>/dev/null |
        awk '/^Available/ { on = 1; next } on { sub(/.*:/, "", $2); print $2 }' | sort -V | tail -n 1
}

# Arguments: install or upgrade, the repository or nothing, the version or nothing, packages.
install_packages() {
    local wanted=() name version old
    for name in "${@:4}"; do
        version=${3:-$(offered_by "$2" "$name")}
        old=$(version_of "$name")
        if [[ $1 = upgrade && -n $version && $old != "$version"* && $(printf '%s\n' "$old" "$version" | sort -V | tail -n 1) = "$old" ]]; then
            echo "$name $version is older than the installed $old, and install.upgrade does not downgrade." >&2
            return 1
        fi
        wanted+=("$name${version:+-$version*}")
    done
    dnf -y install --best "${wanted[@]}"
    [ "$1" = install ] || [ -n "$2" ] || dnf -y upgrade "${@:4}"
    for name in "${@:4}"; do
        version=$(version_of "$name")
        echo "Installed: $name $version"
        [[ $version == "$3"* ]]
    done
}

remove_packages() {
    dnf -y remove --noautoremove "$@"
}

# Installs the package with this name or, with none, the file on the input. Prints the release of its kernel.
install_kernel() {
    name=${1:-}
    if [ -z "$name" ]; then
        directory=$(mktemp -d -p /var/tmp)
        trap 'rm -rf "$directory"' EXIT
        cat >"$directory/kernel.rpm"
        name=$(rpm -qp "$directory/kernel.rpm")
    fi
    dnf -y install "${1:-$directory/kernel.rpm}" >&2 </dev/null
    rpm -ql "$name" "${name/#kernel/kernel-core}" "$name-core" 2>/dev/null |
        sed -n -e 's#^/boot/vmlinuz-##p' -e 's#^\(/usr\)\?/lib/modules/\(.*\)/vmlinuz$#\2#p' | sort -V | tail -n 1
}

# Prints the newest kernel in a repository, as kernel-version-release.
kernel_offered_by() {
    offered_by "$1" kernel | sed 's/^/kernel-/'
}

boot_next() {
    if command -v grubby >/dev/null; then grubby --set-default "/boot/vmlinuz-$1"; fi
}
