package io.loligo.provisioner;

/** The user, host and port of an SSH login. */
public record SshAddress(String user, String host, int port) {
    public static final int DEFAULT_PORT = 22;

    @Override
    public String toString() {
        if (port == DEFAULT_PORT) {
            return user + "@" + host;
        }
        return user + "@" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
