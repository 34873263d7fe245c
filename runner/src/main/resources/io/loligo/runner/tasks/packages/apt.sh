export DEBIAN_FRONTEND=noninteractive

apt() {
    apt-get -q -y -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0 -o Dpkg::Options::=--force-confdef -o Dpkg::Options::=--force-confold "$@"
}

list_installed() {
    dpkg-query -W -f='${db:Status-Status} ${binary:Package}\n' | sed -n '/^not-installed\|^config-files/!s/.* //p'
}

version_of() {
    dpkg-query -W -f='${db:Status-Status} ${Version}\n' "$1" 2>/dev/null | sed -n 's/^installed //p'
}

# Retries while the package lists are locked, since apt's lock timeout does not cover that lock.
update() {
    for _ in $(seq 60); do
        said=$(apt update "$@" 2>&1) && status=0 || status=$?
        echo "$said"
        [[ $said == *'Could not get lock'* ]] || return $status
        sleep 5
    done
    return $status
}

refresh() {
    update || echo "Some of the system's own repositories did not answer."
}

# Arguments: a name, and the hosts whose packages take precedence over the distribution's. Standard input is the sources
# list.
add_repository() {
    cat >"/etc/apt/sources.list.d/$1.list"
    for host in "${@:2}"; do
        printf 'Package: *\nPin: origin "%s"\nPin-Priority: 1001\n\n' "$host"
    done >"/etc/apt/preferences.d/$1.pref"
    update -o "Dir::Etc::sourcelist=sources.list.d/$1.list" -o Dir::Etc::sourceparts=- -o APT::Get::List-Cleanup=0 -o APT::Update::Error-Mode=any
}

add_key() {
    mkdir -p /etc/apt/keyrings
    cat >"/etc/apt/keyrings/$1"
    chmod 644 "/etc/apt/keyrings/$1"
}

remove_repository() {
    rm -f "/etc/apt/sources.list.d/$1.list" "/etc/apt/preferences.d/$1.pref" "/etc/apt/keyrings/$1"-*
}

offered_by() {
    [ -z "$1" ] || apt-cache -o "Dir::Etc::sourcelist=sources.list.d/$1.list" -o Dir::Etc::sourceparts=- -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= \
        madison "$2" | awk -F ' *[|] *' 'NR == 1 { print $2 }'
}

# Arguments: install or upgrade, the repository or nothing, the version or nothing, packages.
install_packages() {
    local wanted=() name version old
    for name in "${@:4}"; do
        version=${3:-$(offered_by "$2" "$name")}
        old=$(version_of "$name")
        if [ "$1" = upgrade ] && [ -n "$version" ] && dpkg --compare-versions "$version" lt "$old"; then
            echo "$name $version is older than the installed $old, and install.upgrade does not downgrade." >&2
            return 1
        fi
        wanted+=("$name${version:+=$version}")
    done
    apt install --no-install-recommends --allow-downgrades -- "${wanted[@]}"
    for name in "${wanted[@]}"; do
        version=$(version_of "${name%%=*}")
        echo "Installed: ${name%%=*} $version"
        # shellcheck disable=SC2053 # The version may be a pattern.
        [[ $name != *=* || $version == ${name#*=} ]]
    done
}

remove_packages() {
    dpkg --configure -a || true
    apt purge -- "$@"
}

# Installs the package with this name or, with none, the file on the input. Prints the release of its kernel.
install_kernel() {
    name=${1:-}
    if [ -z "$name" ]; then
        directory=$(mktemp -d -p /var/tmp)
        trap 'rm -rf "$directory"' EXIT
        chmod 755 "$directory"
        cat >"$directory/kernel.deb"
        name=$(dpkg-deb -f "$directory/kernel.deb" Package)
    fi
    {
        refresh
        apt install --no-install-recommends --allow-downgrades -- "${1:-$directory/kernel.deb}"
    } >&2 </dev/null
    # The package may be a metapackage, so follow its dependencies two levels down to the kernel image.
    names=${name%%=*}
    for _ in 1 2; do
        names="$names $(dpkg-query -W -f='${Depends}\n' $names 2>/dev/null | grep -o 'linux-image[^ ,]*' | tr '\n' ' ')"
    done
    dpkg-query -L $names 2>/dev/null | sed -n 's#^/boot/vmlinu[xz]-##p' | sort -V | tail -n 1
}

# Prints the newest kernel in a repository, as name=version.
kernel_offered_by() {
    apt-get -o "Dir::Etc::sourcelist=sources.list.d/$1.list" -o Dir::Etc::sourceparts=- indextargets --format '$(FILENAME)' 'Created-By: Packages' |
        xargs -r /usr/lib/apt/apt-helper cat-file |
        awk '$1 == "Package:" { name = $2 } $1 == "Version:" && name ~ /^linux-image-/ && name !~ /-dbg(sym)?$/ { print name "=" $2 }' |
        sort -V | tail -n 1
}

# Makes the kernel release $1 GRUB's default. Without GRUB, the package's own hooks have to select the kernel.
boot_next() {
    [ -e /boot/grub/grub.cfg ] && command -v update-grub >/dev/null || return 0
    menu=$(grep -om 1 "gnulinux-advanced-[^']*" /boot/grub/grub.cfg || true)
    entry=$(grep -F "gnulinux-$1-advanced-" /boot/grub/grub.cfg | grep -om 1 "gnulinux-[^']*")
    mkdir -p /etc/default/grub.d
    echo "GRUB_DEFAULT='${menu:+$menu>}$entry'" >/etc/default/grub.d/zz-loligo.cfg
    update-grub
}
