package io.loligo.runner.plan.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.loligo.runner.secrets.Redactor;
import java.net.URLDecoder;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * Hands git the login of an http URL through its environment, since any user of this host can read git's command line.
 */
final class GitLogin {
    private static final Pattern URL = Pattern.compile("(?s)(https?://)([^/:@]*)(?::([^/]*))?@([^/@]+)(.*)");
    private static final String HELPER =
            "!f() { [ \"$1\" != get ] || printf 'username=%s\\npassword=%s\\n' \"$LOLIGO_GIT_USER\" \"$LOLIGO_GIT_PASSWORD\"; }; f";

    private GitLogin() {}

    /**
     * Returns the URL to put on git's command line. A user name with no password stays, since the user's own credential
     * helper may know the password.
     */
    static String withoutLogin(String url) {
        Matcher parts = URL.matcher(url);
        return parts.matches() && Redactor.URLS.findsAnyIn(url)
                ? parts.group(1) + parts.group(4) + parts.group(5)
                : url;
    }

    /**
     * Returns the variables that give git the login, numbered after any git settings already in the environment. Git
     * sends the login only to the URL's own host.
     */
    static Map<String, String> variables(String url, Map<String, String> environment) {
        Matcher parts = URL.matcher(url);
        if (!parts.matches() || withoutLogin(url).equals(url)) {
            return Map.of();
        }
        int first = NumberUtils.toInt(environment.get("GIT_CONFIG_COUNT"));
        String key = "credential." + parts.group(1) + parts.group(4) + ".helper";
        return Map.of(
                "GIT_CONFIG_COUNT",
                Integer.toString(first + 2),
                // An empty value turns off the user's own credential helper, which would save the password.
                "GIT_CONFIG_KEY_" + first,
                key,
                "GIT_CONFIG_VALUE_" + first,
                "",
                "GIT_CONFIG_KEY_" + (first + 1),
                key,
                "GIT_CONFIG_VALUE_" + (first + 1),
                HELPER,
                "LOLIGO_GIT_USER",
                decode(parts.group(2)),
                "LOLIGO_GIT_PASSWORD",
                decode(requireNonNullElse(parts.group(3), "")));
    }

    private static String decode(String text) {
        return URLDecoder.decode(text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
    }
}
