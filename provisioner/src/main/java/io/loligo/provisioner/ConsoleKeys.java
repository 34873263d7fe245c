package io.loligo.provisioner;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Parses the SSH host keys that cloud-init prints on a machine's console. */
public final class ConsoleKeys {
    private static final Pattern KEY = Pattern.compile("(?:ssh|ecdsa)-[a-z0-9-]+ [A-Za-z0-9+/]+=*");

    private ConsoleKeys() {}

    /** Returns the host keys, each as {@code type base64}. The list is empty until all have been printed. */
    public static List<String> in(String console) {
        int begin = console.lastIndexOf("-----BEGIN SSH HOST KEY KEYS-----");
        int end = console.lastIndexOf("-----END SSH HOST KEY KEYS-----");
        return begin < 0 || end < begin
                ? List.of()
                : KEY.matcher(console.substring(begin, end))
                        .results()
                        .map(MatchResult::group)
                        .toList();
    }
}
