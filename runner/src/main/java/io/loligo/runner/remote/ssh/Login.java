package io.loligo.runner.remote.ssh;

import io.loligo.facets.InputException;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A host as the user wrote it: {@code [user@]host[:port]}, with an IPv6 address in brackets if it has a port. */
public record Login(Optional<String> user, String host, Optional<Integer> port) {
    private static final String IPV6 = "[0-9A-Fa-f.]*:[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*(?:%[\\w.-]+)?";
    private static final Pattern FORM = Pattern.compile("(?:ssh://)?(?:(\\w[\\w.@$-]*)@)?(?:(" + IPV6 + ")|(?:\\[("
            + IPV6 + "|[\\w.-]+)]|(\\w[\\w.-]*))(?::([0-9]{1,5}))?)");

    public static Login parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        Optional<Integer> port =
                parts.matches() ? Optional.ofNullable(parts.group(5)).map(Integer::valueOf) : Optional.of(0);
        if (port.filter(number -> number < 1 || number > 65535).isPresent()) {
            throw new InputException("'" + text
                    + "' is not a host. Write it as host, user@host, user@host:port or user@[IPv6 address]:port.");
        }
        return new Login(
                Optional.ofNullable(parts.group(1)),
                Stream.of(2, 3, 4)
                        .map(parts::group)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElseThrow(),
                port);
    }
}
