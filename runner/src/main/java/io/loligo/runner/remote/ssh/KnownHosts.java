package io.loligo.runner.remote.ssh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.SshAddress;
import io.loligo.runner.remote.ssh.config.HostConfig;
import io.loligo.runner.remote.ssh.config.Patterns;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the user's known_hosts files, and the SSH config, say of a host's key. They are never written to. */
final class KnownHosts {
    private static final String KEY = "((?:ssh|ecdsa|sk)-\\S+)\\s+([A-Za-z0-9+/]+=*)";
    private static final Pattern LINE = Pattern.compile("\\s*(?:@(\\S+)\\s+)?([^#\\s]\\S*)\\s+" + KEY + "(?:\\s.*)?");

    private final HostConfig config;
    private final String name;
    private final List<String> lines = new ArrayList<>();

    KnownHosts(HostConfig config) throws InterruptedException {
        this.config = config;
        this.name = config.first("hostkeyalias").orElse(config.hostName()).toLowerCase(Locale.ROOT);
        Stream.concat(
                        files("userknownhostsfile", "~/.ssh/known_hosts"),
                        files("globalknownhostsfile", "/etc/ssh/ssh_known_hosts"))
                .forEach(file -> lines.addAll(read(file).lines().toList()));
        Optional<String> command = config.command("knownhostscommand");
        if (command.isPresent()) {
            lines.addAll(config.output(command.get())
                    .orElseThrow(
                            () -> new InputException("The SSH config's KnownHostsCommand failed for " + name + "."))
                    .lines()
                    .toList());
        }
    }

    HostTrust trust() {
        Set<String> revoked = new HashSet<>(keys("revoked"));
        config.first("revokedhostkeys").ifPresent(file -> revoked.addAll(revokedIn(config.path(file))));
        if (config.is("nohostauthenticationforlocalhost", "yes") && name.matches("localhost|127\\.[0-9.]+|::1")) {
            return new HostTrust(List.of(), List.of(), Set.of(), name, true);
        } else if (config.first("stricthostkeychecking").isPresent() && config.is("stricthostkeychecking", "no")) {
            // With StrictHostKeyChecking=no, ssh also accepts a host whose key has changed.
            return new HostTrust(List.of(), List.of(), revoked, name, true);
        }
        List<String> keys = keys(null);
        if (!keys.isEmpty() && revoked.containsAll(keys)) {
            throw new InputException(
                    "The host key of " + name + " has been revoked in known_hosts. Record its new one.");
        }
        return new HostTrust(
                keys, keys("cert-authority"), revoked, name, config.is("stricthostkeychecking", "accept-new"));
    }

    private Stream<Path> files(String keyword, String usual) {
        List<String> named = config.words(keyword);
        return (named.isEmpty() ? List.of(usual, usual + "2") : named)
                .stream().map(config::path).filter(Files::isRegularFile);
    }

    /**
     * Returns the host's keys that have this marker. Marked lines, such as a certificate authority's, match on any
     * port.
     */
    private List<String> keys(@Nullable String marker) {
        boolean hasPort = config.port() != SshAddress.DEFAULT_PORT
                && config.first("hostkeyalias").isEmpty();
        String withPort = hasPort ? "[" + name + "]:" + config.port() : name;
        return lines.stream()
                .map(LINE::matcher)
                .filter(line -> line.matches() && Objects.equals(line.group(1), marker))
                .filter(line -> names(line.group(2), withPort) || (marker != null && names(line.group(2), name)))
                .map(line -> line.group(3) + " " + line.group(4))
                .toList();
    }

    @SuppressWarnings("deprecation") // SHA-1 is what the format uses.
    private static boolean names(String field, String host) {
        Matcher hashed = Pattern.compile("\\|1\\|([A-Za-z0-9+/]{27}=)\\|(.*)").matcher(field);
        return hashed.matches()
                ? hashed.group(2)
                        .equals(Base64.getEncoder()
                                .encodeToString(
                                        Hashing.hmacSha1(Base64.getDecoder().decode(hashed.group(1)))
                                                .hashString(host, UTF_8)
                                                .asBytes()))
                : Patterns.matchList(host, field.toLowerCase(Locale.ROOT));
    }

    private static List<String> revokedIn(Path file) {
        String text = read(file);
        if (text.startsWith("SSHKRL")) {
            throw new InputException("The SSH config's RevokedHostKeys, " + file
                    + ", is a binary revocation list, which Loligo cannot read. List the keys as text.");
        }
        return Pattern.compile(KEY)
                .matcher(text)
                .results()
                .map(key -> key.group(1) + " " + key.group(2))
                .toList();
    }

    private static String read(Path file) {
        try {
            return Files.readString(file, ISO_8859_1);
        } catch (IOException e) {
            throw new InputException("Cannot read " + file + ": " + Words.cause(e) + ".", e);
        }
    }
}
