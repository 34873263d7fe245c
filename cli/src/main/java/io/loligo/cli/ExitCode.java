package io.loligo.cli;

import io.loligo.runner.app.Outcome;

/** How the process ends. */
record ExitCode(int code) {
    static final ExitCode PASSED = new ExitCode(0);
    static final ExitCode FAILED = new ExitCode(1);
    static final ExitCode BAD_INPUT = new ExitCode(2);
    static final ExitCode UNAVAILABLE = new ExitCode(3);
    static final ExitCode INTERRUPTED = new ExitCode(130);

    static ExitCode of(Outcome outcome) {
        return switch (outcome) {
            case PASSED -> PASSED;
            case FAILED -> FAILED;
            case REFUSED -> BAD_INPUT;
            case UNAVAILABLE -> UNAVAILABLE;
            case INTERRUPTED -> INTERRUPTED;
        };
    }
}
