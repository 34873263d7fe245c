# Unpacks its input into a new directory, and prints where that is.
receive() {
    rm -rf -- "$1"
    mkdir -p -- "$1"
    tar -C "$1" -xf -
    realpath -- "$1"
}

write_private() {
    umask 077
    mkdir -p -- "$(dirname -- "$1")"
    cat >"$1.new"
    mv -- "$1.new" "$1"
}

install_java() {
    if [ -x "$LOGIN_HOME/loligo/runtime/bin/java" ] || command -v java >/dev/null; then
        return
    elif command -v apt-get >/dev/null; then
        export DEBIAN_FRONTEND=noninteractive
        apt-get -q -o DPkg::Lock::Timeout=300 update && apt-get -qy -o DPkg::Lock::Timeout=300 install default-jre-headless git
    else
        dnf -qy install java-21-openjdk-headless git
    fi || { echo "Java could not be installed. Name a JRE's directory as controller.runtime in the site file." >&2; return 1; }
}

# Arguments: the login, the page's port, the worker's flags.
start_services() {
    local home=$LOGIN_HOME/loligo name
    printf '#!/bin/sh\nPATH=%q/runtime/bin:$PATH LC_ALL=C.UTF-8 exec java -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -jar %q/program/loligo.jar "$@"\n' "$home" "$home" >"$home/run"
    printf '#!/bin/sh\nexec %q/run serve --listen 0.0.0.0 --port %s\n' "$home" "$2" >"$home/page"
    printf '#!/bin/sh\nexec %q/run worker --cloud own %s\n' "$home" "$3" >"$home/worker"
    chmod 755 "$home/run" "$home/page" "$home/worker"
    for name in page worker; do
        cat >"/etc/systemd/system/loligo-$name.service" <<UNIT
[Unit]
After=network-online.target
[Service]
User=$1
WorkingDirectory=~
ExecStart=/bin/sh $home/$name
Restart=always
RestartSec=10
SuccessExitStatus=130
KillMode=mixed
TimeoutStopSec=30min
[Install]
WantedBy=multi-user.target
UNIT
    done
    systemctl daemon-reload
    systemctl enable --now loligo-page loligo-worker
}

# Prints where its archive is.
stop_worker() {
    systemctl stop loligo-worker
    mkdir -p -- "$LOGIN_HOME/.local/state/loligo/archive"
    echo "$LOGIN_HOME/.local/state/loligo/archive"
}
