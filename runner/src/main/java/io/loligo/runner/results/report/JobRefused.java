package io.loligo.runner.results.report;

import io.loligo.provisioner.UnavailableException;

/** Thrown when a working paddles server rejects one job. Other jobs are still worth sending. */
public final class JobRefused extends UnavailableException {
    JobRefused(String message) {
        super(message);
    }
}
