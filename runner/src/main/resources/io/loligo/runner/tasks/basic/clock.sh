step_clock() {
    if [ -e /.dockerenv ] || [ -e /run/.containerenv ] || [ -e /run/systemd/container ]; then
        echo "This is a container, whose clock is its host's."
        return
    fi
    for service in chrony chronyd ntpsec ntp ntpd systemd-timesyncd; do
        systemctl is-active --quiet $service 2>/dev/null || continue
        trap 'systemctl start $service' EXIT
        systemctl stop $service
        # timesyncd needs no command, since it sets the clock when it starts.
        case $service in
            chrony*) timeout 60 chronyd -q ;;
            ntp*) timeout 60 ntpd -gq ;;
        esac || echo "$service reached no time server."
        return
    done
    echo "No time service is running, so the clock stays as it is."
}

show_peers() {
    chronyc -n sources 2>/dev/null || ntpq -pn 2>/dev/null || timedatectl timesync-status 2>/dev/null || echo "No time service answers."
}
