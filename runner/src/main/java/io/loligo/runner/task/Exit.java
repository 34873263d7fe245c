package io.loligo.runner.task;

/** How a remote command ended. */
public sealed interface Exit {
    record Status(int code) implements Exit {}

    record Signal(String name) implements Exit {}

    /** The connection broke before the command ended. This never counts as success, and the command may still run. */
    record Lost() implements Exit {}

    default boolean isSuccess() {
        return this instanceof Status status && status.code == 0;
    }
}
