package io.loligo.runner.remote.ssh.config;

import io.loligo.facets.Words;
import io.loligo.provisioner.system.AddressRanges;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.stream.Stream;

/** Evaluates the {@code Host} and {@code Match} lines during one pass over a config. */
final class Conditions {
    private final HostConfig config;
    private final boolean isFinalPass;
    private boolean wantsFinalPass;

    Conditions(HostConfig config, boolean isFinalPass) {
        this.config = config;
        this.isFinalPass = isFinalPass;
    }

    boolean wantsFinalPass() {
        return wantsFinalPass;
    }

    boolean hold(Directive line) throws InterruptedException {
        if (line.keyword().equals("host")) {
            return Patterns.match(isFinalPass ? config.hostName() : config.alias(), line.words());
        }
        boolean holds = true;
        Deque<String> words = new ArrayDeque<>(line.words());
        while (!words.isEmpty()) {
            String[] parts = words.remove().split("=", 2);
            String criterion = parts[0].replaceFirst("^!", "").toLowerCase(Locale.ROOT);
            String value = parts.length > 1 ? parts[1] : criterion.matches("all|canonical|final") ? "" : words.poll();
            if (value == null) {
                throw line.origin().problem("'Match " + criterion + "' has no value. Add one.");
            }
            wantsFinalPass |= criterion.equals("final");
            // Short-circuit, so that 'Match exec' runs its command only if all earlier criteria match.
            holds = holds && holds(criterion, value, line) != parts[0].startsWith("!");
        }
        return holds;
    }

    private boolean holds(String criterion, String value, Directive line) throws InterruptedException {
        return switch (criterion) {
            case "all" -> true;
            case "canonical", "final" -> isFinalPass;
            case "host" ->
                Patterns.matchList(config.hostName().toLowerCase(Locale.ROOT), value.toLowerCase(Locale.ROOT));
            case "originalhost" ->
                Patterns.matchList(config.alias().toLowerCase(Locale.ROOT), value.toLowerCase(Locale.ROOT));
            case "user" -> Patterns.matchList(config.user(), value);
            case "localuser" -> Patterns.matchList(config.environment().login(), value);
            case "tagged" -> Patterns.matchList(config.first("tag").orElse(""), value);
            case "sessiontype" -> Patterns.matchList("exec", value);
            case "command", "version" -> Patterns.matchList("", value);
            case "localnetwork" -> isOnNetwork(value, line);
            case "exec" -> config.output(value).isPresent();
            default -> throw line.origin().problem("'Match' has no criterion '" + criterion + "'. Correct it.");
        };
    }

    private static boolean isOnNetwork(String ranges, Directive line) {
        try {
            return NetworkInterface.networkInterfaces()
                    .flatMap(NetworkInterface::inetAddresses)
                    .anyMatch(address ->
                            Stream.of(ranges.split(",")).anyMatch(range -> AddressRanges.contains(range, address)));
        } catch (SocketException e) {
            throw line.origin().problem("cannot list this machine's addresses: " + Words.cause(e) + ".");
        }
    }
}
