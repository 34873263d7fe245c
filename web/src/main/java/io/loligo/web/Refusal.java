package io.loligo.web;

/** Thrown to answer a request with an HTTP error. */
final class Refusal extends RuntimeException {
    final int status;

    Refusal(int status, String message) {
        super(message);
        this.status = status;
    }
}
