package io.loligo.provisioner.openstack.api;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Path;
import org.openstack4j.model.common.Payload;

/** A file to upload. openstack4j hands the connector only a stream, which a retry could not read again. */
record FileBody(Path file) implements Payload<Path> {
    /** Stands in for the stream, and tells the connector which file to send. */
    static final class Handle extends ByteArrayInputStream {
        private final Path file;

        Handle(Path file) {
            super(new byte[0]);
            this.file = file;
        }

        Path file() {
            return file;
        }
    }

    @Override
    public InputStream open() {
        return new Handle(file);
    }

    @Override
    public Path getRaw() {
        return file;
    }

    @Override
    public void closeQuietly() {}

    @Override
    public void close() {}
}
