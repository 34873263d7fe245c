package io.loligo.runner.remote.ssh;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.system.FileTrees;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes a config for the system's ssh program, which Loligo uses when a terminal is needed. The config lists only the
 * given machines.
 */
public final class OpenSsh {
    private static final Pattern SAFE_NAME = Pattern.compile("\\w[\\w.:-]*");

    private final StringBuilder config = new StringBuilder();
    private final StringBuilder knownHosts = new StringBuilder();
    private final String knownHostsFile;
    private int hosts;

    /** Takes the path at which the host keys will be saved. */
    private OpenSsh(String knownHostsFile) {
        this.knownHostsFile = knownHostsFile;
    }

    /**
     * Writes the config into a directory that the caller removes, and returns its path. Each map key lists a host's
     * aliases.
     */
    public static Path write(Path directory, Map<List<String>, Route> routes) throws IOException {
        OpenSsh ssh = new OpenSsh(directory.resolve("known_hosts").toString());
        routes.forEach(ssh::add);
        Files.writeString(directory.resolve("known_hosts"), ssh.knownHosts);
        return Files.writeString(directory.resolve("ssh_config"), ssh.config);
    }

    /**
     * Like {@link #enter}, but with the variables of the job that is using the machine, or that left its files there.
     */
    public static int enterAsJob(Route route, String machineName, boolean inTestDirectory, List<String> command)
            throws InterruptedException {
        String start = "file=$HOME/.loligo/$0/variables; if [ -r \"$file\" ]; then . \"$file\"; "
                + (inTestDirectory ? "cd \"$TESTDIR\"; " : "") + "fi; exec \"${SHELL:-sh}\" \"$@\"";
        List<String> words = new ArrayList<>(List.of("sh", "-c", start, machineName));
        words.addAll(command.isEmpty() ? List.of() : List.of("-c", String.join(" ", command)));
        // Given a command, ssh allocates a terminal only with -t. If there is no local terminal, -t prints a warning,
        // which LogLevel=ERROR hides.
        return enter(
                route,
                command.isEmpty() ? List.of("-t", "-o", "LogLevel=ERROR") : List.of(),
                List.of(Command.quote(words)));
    }

    /** Runs the command, or a shell, on this process's terminal. Returns its exit status. */
    public static int enter(Route route, List<String> command) throws InterruptedException {
        return enter(route, List.of(), command);
    }

    private static int enter(Route route, List<String> options, List<String> command) throws InterruptedException {
        try {
            Path directory = Files.createTempDirectory("loligo-");
            try {
                Path config = write(directory, Map.of(List.of("node"), route));
                return LocalHost.runOnTerminal(
                        Stream.of(List.of("ssh", "-F", config.toString()), options, List.of("--", "node"), command)
                                .flatMap(List::stream)
                                .toList());
            } finally {
                FileTrees.delete(directory);
            }
        } catch (IOException e) {
            throw new InfrastructureFailure("Cannot write a config for ssh: " + Words.cause(e) + ".", e);
        }
    }

    private String add(List<String> names, Route route) {
        List<String> lines = new ArrayList<>();
        route.via().ifPresent(hop -> lines.add("ProxyJump " + add(List.of(), hop)));
        lines.add("IdentityAgent "
                + quoted(route.credentials().stream()
                        .flatMap(credential -> credential instanceof Credential.InAgent agent
                                ? Stream.of(agent.socket().toString())
                                : Stream.empty())
                        .findFirst()
                        .orElse("SSH_AUTH_SOCK")));
        lines.add("IdentitiesOnly "
                + (route.credentials().stream().anyMatch(Credential.InAgent.class::isInstance) ? "no" : "yes"));
        route.credentials().stream()
                .filter(credential -> !(credential instanceof Credential.InAgent))
                .forEach(file ->
                        lines.add((file instanceof Credential.Certificate ? "CertificateFile " : "IdentityFile ")
                                + quoted(file.toString())));
        route.options()
                .proxy()
                .ifPresent(proxy -> lines.add(
                        "ProxyCommand " + Command.quote(proxy.command()).replace("%", "%%")));
        route.options().settings().forEach((keyword, value) -> lines.add(keyword + " " + quoted(value)));
        return add(names, route.address(), route.trust(), lines);
    }

    /** Adds a host, and returns its unique alias. Names that ssh would read as patterns are left out. */
    private String add(List<String> names, SshAddress address, HostTrust trust, List<String> moreLines) {
        String alias = "loligo-host-" + hosts++;
        // A certificate is checked against the name under which the host is known.
        String knownAs = trust.authorities().isEmpty() || !isName(trust.name()) ? alias : trust.name();
        trust.keys().forEach(key -> knownHosts.append(knownAs + " " + key + "\n"));
        trust.authorities().forEach(key -> knownHosts.append("@cert-authority " + knownAs + " " + key + "\n"));
        config.append(names.stream()
                .filter(OpenSsh::isName)
                .map(name -> " " + name)
                .collect(joining("", "Host " + alias, "\n")));
        Stream.concat(
                        Stream.of(
                                "HostName " + quoted(address.host()),
                                "Port " + address.port(),
                                "User " + quoted(address.user()),
                                "HostKeyAlias " + knownAs,
                                "UserKnownHostsFile " + quoted(knownHostsFile),
                                "StrictHostKeyChecking " + (trust.isOpen() ? "accept-new" : "yes"),
                                "UpdateHostKeys no",
                                "CheckHostIP no",
                                "PreferredAuthentications publickey",
                                "ConnectTimeout 60",
                                "ServerAliveInterval 40"),
                        moreLines.stream())
                .forEach(line -> config.append("  ").append(line).append('\n'));
        return alias;
    }

    private static boolean isName(String text) {
        return SAFE_NAME.matcher(text).matches();
    }

    /** The text as one value of a config line. */
    private static String quoted(String text) {
        return '"'
                + text.replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("%", "%%")
                        .replaceAll("\\R", " ")
                + '"';
    }
}
