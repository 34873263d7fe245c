package io.loligo.provisioner.openstack.api;

import java.util.Optional;
import java.util.function.Predicate;

/** Something in the cloud that costs money or quota until it is deleted. */
public sealed interface Resource
        permits Nova.Server, Cinder.Volume, Neutron.SecurityGroup, Neutron.FloatingIp, Glance.Image {
    String id();

    String name();

    Labels labels();

    /** Such as "server". */
    String kind();

    /** The resource's state in the cloud's own words, for a message. */
    default String condition() {
        if (this instanceof Nova.Server server) {
            return server.state()
                    + (server.status().equals("ACTIVE") && server.addresses().isEmpty() ? " with no address" : "");
        }
        return this instanceof Cinder.Volume volume ? volume.status() : "listed";
    }

    /** Empty if Loligo did not create the resource. */
    default Optional<Marks> marks() {
        return Marks.of(labels());
    }

    default boolean isMarked(Predicate<Marks> wanted) {
        return marks().filter(wanted).isPresent();
    }
}
