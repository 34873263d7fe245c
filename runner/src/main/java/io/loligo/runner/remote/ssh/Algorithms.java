package io.loligo.runner.remote.ssh;

import io.loligo.runner.remote.ssh.config.Patterns;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.sshd.client.ClientBuilder;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.NamedFactory;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.kex.BuiltinDHFactories;
import org.apache.sshd.common.mac.BuiltinMacs;
import org.apache.sshd.common.signature.BuiltinSignatures;
import org.apache.sshd.common.signature.Signature;

/** Chooses the algorithms of a session: Loligo's own order, changed as the user's SSH config says. */
final class Algorithms {
    private Algorithms() {}

    static void setDefaults(SshClient client) {
        // AES-GCM streams twice as fast as MINA's first choice.
        client.setCipherFactories(sorted(client.getCipherFactories(), name -> !name.contains("gcm")));
        // MINA's first choice costs 40 ms of processor time a login. ML-KEM, which comes next, is far cheaper.
        client.setKeyExchangeFactories(sorted(client.getKeyExchangeFactories(), name -> name.startsWith("sntrup")));
    }

    static void apply(Route route, ClientSession session) {
        RouteOptions options = route.options();
        options.setting("ciphers")
                .ifPresent(list -> session.setCipherFactories(changed(
                        session.getCipherFactories(),
                        list,
                        NamedFactory.setUpBuiltinFactories(true, BuiltinCiphers.VALUES))));
        options.setting("macs")
                .ifPresent(list -> session.setMacFactories(changed(
                        session.getMacFactories(),
                        list,
                        NamedFactory.setUpBuiltinFactories(true, BuiltinMacs.VALUES))));
        options.setting("kexalgorithms")
                .ifPresent(list -> session.setKeyExchangeFactories(changed(
                        session.getKeyExchangeFactories(),
                        list,
                        NamedFactory.setUpTransformedFactories(
                                true, BuiltinDHFactories.VALUES, ClientBuilder.DH2KEX))));
        // A server presents the first key type in this list that it has, so put the verifiable types first.
        List<String> known =
                route.hostKeys().stream().map(key -> key.split(" ", 2)[0]).toList();
        boolean wantsCertificate = !route.trust().authorities().isEmpty();
        session.setSignatureFactories(sorted(
                sorted(
                        signatures(session.getSignatureFactories(), options.setting("hostkeyalgorithms")),
                        name -> !known.contains(KeyUtils.getCanonicalKeyType(name))),
                name -> name.contains("-cert-") != wantsCertificate));
    }

    static List<NamedFactory<Signature>> signatures(List<NamedFactory<Signature>> usual, Optional<String> list) {
        return list.map(text ->
                        changed(usual, text, NamedFactory.setUpBuiltinFactories(true, BuiltinSignatures.VALUES)))
                .orElse(usual);
    }

    private static <T extends NamedResource> List<T> sorted(List<T> all, Predicate<String> goesLast) {
        return all.stream()
                .sorted(Comparator.comparing(each -> goesLast.test(each.getName())))
                .toList();
    }

    /**
     * Applies an SSH config's algorithm list. It replaces the defaults, unless it starts with {@code +} (append),
     * {@code -} (remove) or {@code ^} (prepend).
     */
    private static <T extends NamedResource> List<T> changed(List<T> usual, String list, List<? extends T> available) {
        List<T> named = Stream.of(list.replaceFirst("^[+^-]", "").split(","))
                .<T>flatMap(pattern -> available.stream()
                        .filter(each -> Patterns.matchList(each.getName(), pattern)
                                && !each.getName().equals("none")))
                .toList();
        Stream<T> result = switch (list.charAt(0)) {
            case '+' -> Stream.concat(usual.stream(), named.stream());
            case '^' -> Stream.concat(named.stream(), usual.stream());
            case '-' -> usual.stream().filter(each -> !Patterns.matchList(each.getName(), list.substring(1)));
            default -> named.stream();
        };
        Set<String> names = new HashSet<>();
        return result.filter(each -> names.add(each.getName())).toList();
    }
}
