package io.loligo.provisioner;

import java.nio.file.Path;
import java.util.Optional;

/** A cloud's store of files. */
public interface ObjectStore {
    enum Access {
        PUBLIC,
        PRIVATE
    }

    /** The id of the project that the store is used for. */
    String project();

    /** Whether the name belongs to another project. All projects of a radosgw may share one name space. */
    boolean isTakenByOthers(String container) throws InterruptedException;

    /** Empty if there is no such container. */
    Optional<Access> access(String container) throws InterruptedException;

    /** A public container serves its files to anyone, but does not list them. */
    void create(String container, Access access) throws InterruptedException;

    void put(String container, String name, Path file, String contentType) throws InterruptedException;

    String link(String container, String name);

    /** A link that has been seen to work without a login, if there is one. */
    Optional<String> publicLink(String container, String name) throws InterruptedException;
}
