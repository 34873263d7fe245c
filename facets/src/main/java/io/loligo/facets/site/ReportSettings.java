package io.loligo.facets.site;

import io.loligo.facets.Environment;
import io.loligo.facets.yaml.Mapping;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The site's settings for reporting results.
 *
 * @param recipient the address for each run's mail, unless the run names another
 * @param paddles the URL of a paddles server to which every job is reported
 * @param page the URL of Loligo's page, for links in mail
 */
public record ReportSettings(
        Optional<Smtp> smtp,
        String sender,
        Optional<String> recipient,
        Optional<String> paddles,
        Optional<String> page) {
    static final List<String> KEYS =
            List.of("smtp", "results_sending_email", "results_email", "results_server", "page_url");

    public enum Security {
        NONE,
        STARTTLS,
        TLS
    }

    /** The mail server's settings. The password is read from its file only when it is needed. */
    public record Smtp(String host, int port, Security security, Optional<String> user, Optional<Path> passwordFile) {}

    static ReportSettings of(Mapping file, Environment environment) {
        return new ReportSettings(
                file.get("smtp").map(keys -> smtp(keys.asMapping("'smtp'"), environment)),
                file.text("results_sending_email").orElse("loligo"),
                file.text("results_email"),
                file.text("results_server").filter(url -> !url.isEmpty()),
                file.text("page_url"));
    }

    private static Smtp smtp(Mapping keys, Environment environment) {
        keys.allowOnly("'smtp'", List.of("host", "port", "security", "user", "password_file"));
        String word = keys.text("security").orElse(keys.has("user") ? "starttls" : "none");
        if (!word.matches("none|starttls|tls")) {
            throw keys.originOf("security").problem("'security' must be none, starttls or tls.");
        } else if (keys.has("user") != keys.has("password_file")) {
            throw keys.origin().problem("'smtp' needs both 'user' and 'password_file', or neither.");
        }
        Security security = Security.valueOf(word.toUpperCase(Locale.ROOT));
        return new Smtp(
                keys.text("host").orElseThrow(() -> keys.origin().problem("'smtp' needs a 'host'.")),
                keys.count("port")
                        .orElse(
                                switch (security) {
                                    case NONE -> 25;
                                    case STARTTLS -> 587;
                                    case TLS -> 465;
                                }),
                security,
                keys.text("user"),
                keys.text("password_file").map(environment::path));
    }
}
