# Teuthology's order of steps, without its sleeps. Arguments: NAME COUNT FLAVOR IMAGE NETWORK
set -eu
await() { until [ "$(openstack volume show -f value -c status "$1")" = "$2" ]; do :; done; }

openstack server create --flavor "$3" --image "$4" --network "$5" --min "$2" --max "$2" --wait "$1"
servers=$(openstack server list --name "^$1" -f value -c ID)
for server in $servers; do
    openstack server set --name "$1-$server" "$server"
    for number in 0 1; do
        volume=$(openstack volume create --size 1 -f value -c id "$server-$number")
        await "$volume" available
        openstack server add volume "$server" "$volume"
        await "$volume" in-use
    done
done
for server in $servers; do
    openstack server show "$server"
    openstack server set --name "REMOVE-ME-$server" "$server"
    openstack server delete --wait "$server"
    for number in 0 1; do
        openstack volume set --name "REMOVE-ME-$server-$number" "$server-$number"
        openstack volume delete "REMOVE-ME-$server-$number"
    done
done
