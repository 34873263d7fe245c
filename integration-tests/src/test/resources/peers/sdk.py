"""A thread for each server, with openstacksdk. Arguments: NAME COUNT FLAVOR IMAGE NETWORK"""
import sys
from concurrent.futures import ThreadPoolExecutor

import openstack

name, count, flavor, image, network = sys.argv[1:]
cloud = openstack.connect()
flavor = cloud.compute.find_flavor(flavor).id
network = cloud.network.find_network(network).id


def make(index):
    server = cloud.compute.create_server(
        name=f"{name}-{index}", flavor_id=flavor, image_id=image, networks=[{"uuid": network}])
    volumes = [cloud.block_storage.create_volume(size=1) for _ in range(2)]
    cloud.compute.wait_for_server(server, wait=600)
    for volume in volumes:
        cloud.block_storage.wait_for_status(volume, "available", wait=600)
        cloud.compute.create_volume_attachment(server, volume_id=volume.id)
        cloud.block_storage.wait_for_status(volume, "in-use", wait=600)
    return server, volumes


def delete(machine):
    server, volumes = machine
    cloud.compute.delete_server(server)
    cloud.compute.wait_for_delete(server, wait=600)
    for volume in volumes:
        cloud.block_storage.wait_for_status(volume, "available", wait=600)
        cloud.block_storage.delete_volume(volume)
    for volume in volumes:
        cloud.block_storage.wait_for_delete(volume, wait=600)


with ThreadPoolExecutor(int(count)) as threads:
    list(threads.map(delete, list(threads.map(make, range(int(count))))))
