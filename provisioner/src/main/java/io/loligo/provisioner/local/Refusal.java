package io.loligo.provisioner.local;

/** Thrown by a handler to send an HTTP error reply. */
final class Refusal extends RuntimeException {
    final int status;

    Refusal(int status, String message) {
        super(message);
        this.status = status;
    }

    static Refusal notFound(String kind, String id) {
        return new Refusal(404, kind + " " + id + " could not be found.");
    }
}
