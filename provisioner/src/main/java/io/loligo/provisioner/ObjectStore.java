package io.loligo.provisioner;

import java.nio.file.Path;
import java.util.Optional;

/** A cloud's object storage, such as Swift. */
public interface ObjectStore {
    enum Access {
        PUBLIC,
        PRIVATE
    }

    /** Returns the id of the cloud project that is logged in. */
    String project();

    /** Whether the container name belongs to another project. All projects of a radosgw may share one namespace. */
    boolean isTakenByOthers(String container) throws InterruptedException;

    /** Returns who may read the container, or empty if it does not exist. */
    Optional<Access> access(String container) throws InterruptedException;

    /** Creates a container. A public one serves its files to anyone, but does not list them. */
    void create(String container, Access access) throws InterruptedException;

    void put(String container, String name, Path file, String contentType) throws InterruptedException;

    String link(String container, String name);

    /** Returns a link to the object that has been checked to work without a login, if there is one. */
    Optional<String> publicLink(String container, String name) throws InterruptedException;
}
