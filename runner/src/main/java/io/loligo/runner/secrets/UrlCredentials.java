package io.loligo.runner.secrets;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the passwords and tokens in URLs. A reference to a variable, as in {@code user:$TOKEN@host}, is no secret. */
public final class UrlCredentials {
    static final int LONGEST_URL = 4096;

    /** A user name of this length in an http URL is taken for a token, as GitHub and GitLab accept one there. */
    private static final int SHORTEST_TOKEN = 16;

    private static final Pattern LOGIN = Pattern.compile("://([^/?:]*)(?::([^/?]*))?@");
    private static final Pattern PARAMETER = Pattern.compile(
            "(?i)[?&;](?:[\\w-]*[_-])?(?:token|password|passwd|secret|api_?key|sig|signature)=([^&#'\\\\)]+)");
    private static final Pattern NO_SECRET = Pattern.compile("\\**|\\$\\{?[A-Z_][A-Z0-9_]*}?|\\$\\{\\w+}");

    private UrlCredentials() {}

    /** The secrets in the text's URLs, as they are written there. */
    static List<String> in(String text) {
        List<Span> spans = new ArrayList<>();
        find(text, spans);
        return spans.stream()
                .map(span -> text.substring(span.start(), span.end()))
                .toList();
    }

    /** A quick check of whether the text may contain a URL. */
    public static boolean mayBeIn(String text) {
        return text.contains("://");
    }

    /** The same check for bytes, so that output without a URL is never copied into a string. */
    static boolean mayBeIn(byte[] bytes, int from, int to) {
        int slash = ByteArrays.indexOf('/', bytes, from + 1, to);
        while (slash < to - 1 && !(bytes[slash - 1] == ':' && bytes[slash + 1] == '/')) {
            slash = ByteArrays.indexOf('/', bytes, slash + 1, to);
        }
        return slash < to - 1;
    }

    static void find(String text, List<Span> found) {
        // Credentials need one of these characters, and Java finds a character far quicker than a string.
        if (text.indexOf('=') < 0 && text.indexOf('@') < 0) {
            return;
        }
        for (int start = text.indexOf("://"); start >= 0; ) {
            int limit = Math.min(text.length(), start + LONGEST_URL);
            int end = start;
            boolean suspect = false;
            for (; end < limit && !endsUrl(text.charAt(end)); end++) {
                suspect |= text.charAt(end) == '@' || text.charAt(end) == '=';
            }
            if (suspect) {
                findInUrl(text, start, end, found);
            }
            // Scan a long run of URLs in overlapping windows, so that no URL is split between two.
            start = text.indexOf("://", end - start == LONGEST_URL ? start + LONGEST_URL / 2 : end);
        }
    }

    private static boolean endsUrl(char next) {
        return next <= ' ' || next == '"' || next == '<' || next == '>';
    }

    private static void findInUrl(String text, int start, int end, List<Span> found) {
        for (Matcher login = LOGIN.matcher(text).region(start, end); login.find(); ) {
            boolean isHttp = text.startsWith("http", login.start() - 4) || text.startsWith("https", login.start() - 5);
            if (isHttp
                    && login.group(1).length() >= SHORTEST_TOKEN
                    && !login.group(1).matches(".*(@|%40).*")) {
                add(login, 1, found);
            }
            add(login, 2, found);
        }
        for (Matcher parameter = PARAMETER.matcher(text).region(start, end); parameter.find(); ) {
            add(parameter, 1, found);
        }
    }

    private static void add(Matcher match, int group, List<Span> found) {
        if (match.group(group) != null && !NO_SECRET.matcher(match.group(group)).matches()) {
            found.add(new Span(match.start(group), match.end(group)));
        }
    }
}
