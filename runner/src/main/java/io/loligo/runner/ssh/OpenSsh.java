package io.loligo.runner.ssh;

import io.loligo.facets.Words;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The system's own ssh program, which knows how to treat a terminal, set up for one machine and nothing else. */
public record OpenSsh(SshAddress address, String hostKey, Path keyFile) {
    private static final String ALIAS = "loligo-node";

    /** Runs the command, or a shell, on this process's terminal. Returns its exit status. */
    public int enter(List<String> command) throws InterruptedException {
        try {
            Path knownHosts = Files.createTempFile("loligo-", ".known_hosts");
            try {
                Files.writeString(knownHosts, ALIAS + " " + hostKey + "\n");
                Process ssh = new ProcessBuilder(arguments(knownHosts, command))
                        .inheritIO()
                        .start();
                try {
                    return ssh.waitFor();
                } finally {
                    ssh.destroy();
                }
            } finally {
                Files.delete(knownHosts);
            }
        } catch (IOException e) {
            throw new UnavailableException(
                    "Cannot start ssh: " + Words.cause(e) + ". Is the OpenSSH client installed?", e);
        }
    }

    private List<String> arguments(Path knownHosts, List<String> command) {
        List<String> words = new ArrayList<>(List.of("ssh", "-F", "none", "-i", keyFile.toString()));
        Stream.of(
                        "IdentitiesOnly=yes",
                        "StrictHostKeyChecking=yes",
                        "UpdateHostKeys=no",
                        "PasswordAuthentication=no",
                        "ConnectTimeout=60",
                        "HostKeyAlias=" + ALIAS,
                        "UserKnownHostsFile=\"" + knownHosts + "\"")
                .forEach(option -> words.addAll(List.of("-o", option)));
        words.addAll(List.of("-l", address.user(), "-p", Integer.toString(address.port()), "--", address.host()));
        words.addAll(command);
        return words;
    }
}
