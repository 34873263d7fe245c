package io.loligo.runner.remote.ssh;

import io.loligo.facets.InputException;
import io.loligo.runner.remote.ssh.config.HostConfig;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The options of the user's SSH config that affect a connection.
 *
 * @param proxy a command whose input and output lead to the SSH server
 * @param settings option values, keyed by OpenSSH keyword in lower case
 * @param variables from {@code SetEnv}, which the server may ignore
 */
public record RouteOptions(
        Optional<ProcessBuilder> proxy,
        Optional<Duration> connectTimeout,
        Map<String, String> settings,
        Map<String, String> variables) {
    static final RouteOptions NONE = new RouteOptions(Optional.empty(), Optional.empty(), Map.of(), Map.of());

    private static final List<String> SETTINGS = List.of(
            "addressfamily",
            "bindaddress",
            "ciphers",
            "macs",
            "kexalgorithms",
            "hostkeyalgorithms",
            "pubkeyacceptedalgorithms");

    static RouteOptions of(HostConfig config) {
        Optional<String> proxy = config.command("proxycommand");
        if (proxy.isPresent() && config.is("proxyusefdpass", "yes")) {
            throw new InputException(
                    "The SSH config reaches " + config.alias()
                            + " with ProxyUseFdpass, which Loligo cannot do. Use a ProxyCommand that relays the data, or ProxyJump.");
        }
        Map<String, String> settings = new TreeMap<>();
        config.first("pubkeyacceptedkeytypes").ifPresent(value -> settings.put("pubkeyacceptedalgorithms", value));
        SETTINGS.forEach(keyword -> config.first(keyword).ifPresent(value -> settings.put(keyword, value)));
        Map<String, String> variables = new LinkedHashMap<>();
        config.words("setenv").stream()
                .map(word -> word.split("=", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> variables.putIfAbsent(parts[0], parts[1]));
        return new RouteOptions(
                proxy.map(config::program),
                config.duration("connecttimeout").filter(time -> !time.isZero()),
                settings,
                variables);
    }

    RouteOptions withProxy(Optional<ProcessBuilder> other) {
        return new RouteOptions(other, connectTimeout, settings, variables);
    }

    Optional<String> setting(String keyword) {
        return Optional.ofNullable(settings.get(keyword));
    }
}
