package io.loligo.cli;

/** How the process ends. */
record ExitCode(int code) {
    static final ExitCode PASSED = new ExitCode(0);
    static final ExitCode FAILED = new ExitCode(1);
    static final ExitCode BAD_INPUT = new ExitCode(2);
    static final ExitCode UNAVAILABLE = new ExitCode(3);
    static final ExitCode INTERRUPTED = new ExitCode(130);

    /** The one of two that more urgently needs the user's attention. */
    ExitCode or(ExitCode other) {
        return code >= other.code ? this : other;
    }
}
