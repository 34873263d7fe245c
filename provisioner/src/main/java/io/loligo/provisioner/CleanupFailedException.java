package io.loligo.provisioner;

/** Thrown when a boot failed and the resources that it had created could not be deleted. */
public final class CleanupFailedException extends UnavailableException {
    private final transient Lease remains;

    public CleanupFailedException(String message, Throwable cause, Lease remains) {
        super(message, cause);
        this.remains = remains;
    }

    /** Returns a lease of the leftover resources. Destroying the lease retries the deletion. */
    public Lease remains() {
        return remains;
    }
}
