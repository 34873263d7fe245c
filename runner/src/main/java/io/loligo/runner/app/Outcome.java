package io.loligo.runner.app;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;

/** How a user's request has ended. The constants are in order of increasing severity. */
public enum Outcome {
    PASSED,
    FAILED,
    /** A part of the request was not carried out, for a reason that the user has been told. */
    REFUSED,
    /** The cloud, the store or an upload could not be used. */
    UNAVAILABLE,
    INTERRUPTED;

    /** Runs a step, and returns an outage or an interrupt as an outcome, so that the caller's later steps still run. */
    static Outcome of(UserOutput output, Concurrently.Action step) {
        try {
            step.run();
            return PASSED;
        } catch (UnavailableException e) {
            output.error(Words.cause(e));
            return UNAVAILABLE;
        } catch (InterruptedException e) {
            return INTERRUPTED;
        }
    }

    public Outcome or(Outcome other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
