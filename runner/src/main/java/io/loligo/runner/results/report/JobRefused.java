package io.loligo.runner.results.report;

import io.loligo.provisioner.UnavailableException;

/** A paddles server works, and will not take some job. Other jobs are still worth sending. */
public final class JobRefused extends UnavailableException {
    JobRefused(String message) {
        super(message);
    }
}
