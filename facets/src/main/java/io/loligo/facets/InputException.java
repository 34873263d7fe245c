package io.loligo.facets;

import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Thrown when the user's files or flags are wrong, so a retry cannot help. The message says where, why and what to do.
 */
public final class InputException extends RuntimeException {
    private static final int MAX_LISTED = 30;

    private final List<String> problems;

    public InputException(String message) {
        this(message, List.of(message));
    }

    public InputException(String message, Throwable cause) {
        this(message);
        initCause(cause);
    }

    private InputException(String message, List<String> problems) {
        super(message);
        this.problems = problems;
    }

    /** The problems that this exception reports, usually only one. */
    public List<String> problems() {
        return problems;
    }

    /**
     * Throws one exception for all the problems, so that the user can fix them together. Does nothing if there are
     * none.
     */
    public static void throwIfAny(Collection<String> problems) {
        if (problems.size() == 1) {
            throw new InputException(problems.iterator().next());
        }
        if (!problems.isEmpty()) {
            String listed = problems.stream().limit(MAX_LISTED).collect(Collectors.joining("\n  - ", "\n  - ", ""));
            String rest = problems.size() > MAX_LISTED ? "\n  and " + (problems.size() - MAX_LISTED) + " more" : "";
            throw new InputException(problems.size() + " problems:" + listed + rest, List.copyOf(problems));
        }
    }
}
