package io.loligo.provisioner;

import java.nio.file.Path;
import java.util.Optional;

/** A cloud's store of files. */
public interface ObjectStore {
    enum Access {
        PUBLIC,
        PRIVATE
    }

    /** Empty if there is no such container. */
    Optional<Access> access(String container) throws InterruptedException;

    /** A public container serves its files to anyone, but does not list them. */
    void create(String container, Access access) throws InterruptedException;

    void put(String container, String name, Path file, String contentType) throws InterruptedException;

    String link(String container, String name);
}
