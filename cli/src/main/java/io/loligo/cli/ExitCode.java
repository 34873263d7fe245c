package io.loligo.cli;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;

/** How the process ends. */
record ExitCode(int code) {
    static final ExitCode PASSED = new ExitCode(0);
    static final ExitCode FAILED = new ExitCode(1);
    static final ExitCode BAD_INPUT = new ExitCode(2);
    static final ExitCode UNAVAILABLE = new ExitCode(3);
    static final ExitCode INTERRUPTED = new ExitCode(130);

    /** Runs a step after which more must happen, whatever becomes of it. */
    static ExitCode of(Concurrently.Action step) {
        try {
            step.run();
            return PASSED;
        } catch (UnavailableException e) {
            Terminal.error(Words.cause(e));
            return UNAVAILABLE;
        } catch (InterruptedException e) {
            return INTERRUPTED;
        }
    }

    /** The one of two that more urgently needs the user's attention. */
    ExitCode or(ExitCode other) {
        return code >= other.code ? this : other;
    }
}
