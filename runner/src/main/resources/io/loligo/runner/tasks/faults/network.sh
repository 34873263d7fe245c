# Both functions take: a name, Loligo's own connection as $SSH_CONNECTION shows it, the ports (empty for all), the
# fraction to drop or the delay, and the peers.

# Drops the given fraction of the packets that arrive from the peers.
drop_from() {
    local chain=loligo-$1 client=${2%% *} ssh_port=${2##* } ports=$3 chance=() tool peer protocol
    [ "$4" = 1.0 ] || chance=(-m statistic --mode random --probability "$4")
    shift 4
    case $1 in *:*) tool=ip6tables ;; *) tool=iptables ;; esac
    local jump="INPUT -m comment --comment loligo -j $chain"
    note_undo "$chain" <<<"$tool -w -D $jump || true; $tool -w -F $chain || exit 0; $tool -w -X $chain"
    at_exit "undo $chain"
    $tool -w -N "$chain"
    for peer in "$@"; do
        [ "$peer" != "$client" ] || $tool -w -A "$chain" -s "$peer" -p tcp --dport "$ssh_port" -j RETURN
        if [ -z "$ports" ]; then
            $tool -w -A "$chain" -s "$peer" "${chance[@]}" -j DROP
        else
            for protocol in tcp udp; do
                $tool -w -A "$chain" -s "$peer" -p $protocol -m multiport --ports "$ports" "${chance[@]}" -j DROP
            done
        fi
    done
    $tool -w -I $jump
    hold
}

# Delays packets to the peers. Only the fourth band of the qdisc is delayed, and only the filters put packets in it.
delay_to() {
    local name=delay-$1 client=${2%% *} ssh_port=${2##* } ports=$3 setting=$4 device family=ip protocol=ip peer port end
    shift 4
    case $1 in *:*) family=ip6 protocol=ipv6 ;; esac
    device=$(ip -o route get "$1" | sed -n 's/.* dev \([^ ]*\).*/\1/p')
    if tc qdisc show dev "$device" root | grep -qv '^qdisc [a-z_]* 0: '; then
        echo "$device already has a custom queueing discipline or another delay, and can have only one." >&2
        return 1
    fi
    note_undo "$name" <<<"tc qdisc del dev $device root handle 4c4f: || true"
    at_exit "undo $name"
    tc qdisc add dev "$device" root handle 4c4f: prio bands 4
    tc qdisc add dev "$device" parent 4c4f:4 netem delay $setting limit 100000
    local filter="tc filter add dev $device parent 4c4f: protocol $protocol"
    for peer in "$@"; do
        [ "$peer" != "$client" ] || $filter prio 1 u32 match $family dst "$peer" match $family sport "$ssh_port" 0xffff flowid 4c4f:1
        [ -n "$ports" ] || $filter prio 2 u32 match $family dst "$peer" flowid 4c4f:4
        for port in $(for range in ${ports//,/ }; do seq "${range%:*}" "${range#*:}"; done); do
            for end in sport dport; do
                $filter prio 2 u32 match $family dst "$peer" match $family $end "$port" 0xffff flowid 4c4f:4
            done
        done
    done
    hold
}
