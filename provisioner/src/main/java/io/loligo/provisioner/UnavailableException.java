package io.loligo.provisioner;

import org.jspecify.annotations.Nullable;

/** Thrown when the cloud, a machine, the store or an upload destination cannot be used. The test is not at fault. */
public class UnavailableException extends RuntimeException {
    public UnavailableException(String message) {
        super(message);
    }

    public UnavailableException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
