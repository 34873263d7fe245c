package io.loligo.provisioner.openstack.api;

import java.util.Optional;
import java.util.function.Predicate;

/** Something in the cloud that costs money or quota until it is deleted. */
public sealed interface Resource permits Nova.Server, Cinder.Volume, Neutron.SecurityGroup {
    String id();

    String name();

    /** Empty if it is not Loligo's. */
    Optional<Marks> marks();

    /** Such as "server". */
    String kind();

    default boolean isMarked(Predicate<Marks> wanted) {
        return marks().filter(wanted).isPresent();
    }
}
