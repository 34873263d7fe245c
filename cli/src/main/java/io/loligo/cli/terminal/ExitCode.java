package io.loligo.cli.terminal;

import io.loligo.runner.app.Outcome;

/** The process's exit code. */
public record ExitCode(int code) {
    public static final ExitCode PASSED = new ExitCode(0);
    public static final ExitCode FAILED = new ExitCode(1);
    public static final ExitCode BAD_INPUT = new ExitCode(2);
    public static final ExitCode UNAVAILABLE = new ExitCode(3);
    public static final ExitCode INTERRUPTED = new ExitCode(130);

    public static ExitCode of(Outcome outcome) {
        return switch (outcome) {
            case PASSED -> PASSED;
            case FAILED -> FAILED;
            case REFUSED -> BAD_INPUT;
            case UNAVAILABLE -> UNAVAILABLE;
            case INTERRUPTED -> INTERRUPTED;
        };
    }
}
