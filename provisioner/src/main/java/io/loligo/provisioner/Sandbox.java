package io.loligo.provisioner;

/** The server metadata keys with which the local cloud says that an instance is a directory, not a real machine. */
public final class Sandbox {
    public static final String DIRECTORY = "loligo-sandbox";
    public static final String SSH_PORT = "loligo-ssh-port";

    private Sandbox() {}
}
