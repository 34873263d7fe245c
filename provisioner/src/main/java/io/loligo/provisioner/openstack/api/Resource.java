package io.loligo.provisioner.openstack.api;

import java.util.Optional;
import java.util.function.Predicate;

/** Something in the cloud that costs money or quota until it is deleted. */
public sealed interface Resource
        permits Nova.Server, Cinder.Volume, Neutron.SecurityGroup, Neutron.FloatingIp, Glance.Image {
    String id();

    String name();

    Labels labels();

    /** Returns the type of resource, such as "server". */
    String kind();

    /** Returns the resource's state as the cloud names it, for use in messages. */
    default String condition() {
        if (this instanceof Nova.Server server) {
            return server.state()
                    + (server.status().equals("ACTIVE") && server.addresses().isEmpty() ? " with no address" : "");
        }
        return this instanceof Cinder.Volume volume ? volume.status() : "listed";
    }

    /** Returns the resource's marks, or empty if Loligo did not create it. */
    default Optional<Marks> marks() {
        return Marks.of(labels());
    }

    default boolean isMarked(Predicate<Marks> wanted) {
        return marks().filter(wanted).isPresent();
    }
}
