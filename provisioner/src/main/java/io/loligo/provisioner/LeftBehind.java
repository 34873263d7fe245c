package io.loligo.provisioner;

/** A boot failed, and what it had made could not be deleted. */
public final class LeftBehind extends UnavailableException {
    private final transient Lease remains;

    public LeftBehind(String message, Throwable cause, Lease remains) {
        super(message, cause);
        this.remains = remains;
    }

    /** Destroying it tries the deletion again. */
    public Lease remains() {
        return remains;
    }
}
