package io.loligo.runner.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Environment;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.Value;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The secrets that this host knows: in the environment, in the site file, and in the cloud's account. */
public final class Secrets {
    /** The config key. In a job it lists the names of secrets, and in the site file it gives their values. */
    public static final String KEY = "secrets";

    private static final Pattern SECRET_NAME = Pattern.compile("(?i)(.*[_-])?(password|secret|token)");
    private static final Pattern RESERVED = Pattern.compile("OS_.*|LOLIGO_.*");
    private static final int LONGEST = 64 * 1024;

    private final Environment environment;
    private final Mapping site;
    private final Set<String> passwords = new HashSet<>();
    private final Map<Set<String>, Redactor> redactors = new HashMap<>();

    /** Collects the secrets. {@code cloudPasswords} are the passwords of the cloud accounts that this process uses. */
    public Secrets(Environment environment, Mapping site, Collection<String> cloudPasswords) {
        this.environment = environment;
        this.site = site;
        passwords.addAll(cloudPasswords);
        environment.variables().forEach((name, value) -> {
            if (name.startsWith("OS_") && SECRET_NAME.matcher(name).matches()) {
                passwords.add(value);
            } else if (name.equals("LOLIGO_STORE")
                    || name.toLowerCase(Locale.ROOT).endsWith("_proxy")) {
                passwords.addAll(inUrls(value));
            }
        });
        addPasswordsOf(site);
        passwords.addAll(inUrls(site.toString()));
        // Mask the site's secrets in every job, since any command could print them.
        for (Entry<Value> entry : site.mapping(KEY).entries()) {
            if (entry.value() instanceof Scalar value) {
                passwords.add(value.text());
            }
        }
        passwords.removeIf(Secrets::isCommonText);
    }

    private void addPasswordsOf(Mapping section) {
        for (Entry<Value> entry : section.entries()) {
            if (entry.value() instanceof Mapping inner) {
                addPasswordsOf(inner);
            } else if (entry.value() instanceof Scalar value
                    && SECRET_NAME.matcher(entry.key().text()).matches()) {
                passwords.add(value.text());
            }
        }
    }

    /**
     * Whether an undeclared password, such as "openstack" or "admin", is too ordinary to mask. Masking it would also
     * hide the word in normal text.
     */
    private static boolean isCommonText(String password) {
        return password.length() < 8 || password.matches("[a-z]{1,11}");
    }

    private static List<String> inUrls(String text) {
        List<String> found = new ArrayList<>(UrlCredentials.in(text));
        for (String written : List.copyOf(found)) {
            try {
                found.add(URLDecoder.decode(written.replace("+", "%2B"), UTF_8));
            } catch (IllegalArgumentException e) {
                // The percent sign is part of the password.
            }
        }
        return found;
    }

    /** Throws if a job asks for a secret with a reserved name. */
    public static void checkName(Value name) {
        if (RESERVED.matcher(name.asText("a secret's name")).matches()) {
            throw name.origin()
                    .problem(
                            "a job cannot have " + name.kind()
                                    + ", since OS_ and LOLIGO_ variables hold Loligo's own credentials. Give the value another name.");
        }
    }

    /**
     * Returns a secret's value from the environment, or else from the site file. Throws if the value is missing or
     * cannot be masked.
     */
    public String require(Value name) {
        String text = name.asText("a secret's name");
        String value = find(text)
                .orElseThrow(
                        () -> name.origin()
                                .problem(
                                        "the secret " + text
                                                + " has no value. Set it in the environment of the Loligo that runs the job, or under 'secrets' in its site file."));
        if (value.lines().allMatch(line -> line.strip().length() < Spellings.SHORTEST)) {
            throw name.origin()
                    .problem("the secret " + text + " has fewer than " + Spellings.SHORTEST
                            + " characters, so it cannot be masked. If the value is no secret, put it in 'env'.");
        } else if (value.length() > LONGEST || value.indexOf('\0') >= 0) {
            throw name.origin()
                    .problem("the secret " + text + " has a NUL or more than " + LONGEST
                            + " characters, so it cannot be a variable.");
        }
        return value;
    }

    public Optional<String> find(String name) {
        return environment
                .get(name)
                .or(() -> site.mapping(KEY).get(name).map(this::read))
                .filter(value -> !value.isEmpty());
    }

    private String read(Value written) {
        if (written instanceof Scalar value) {
            return value.text();
        }
        Path file = environment.path(written.asMapping("a secret")
                .text("file")
                .orElseThrow(() -> written.origin().problem("a secret is a text in quotes, or {file: PATH}.")));
        return TextFile.read(file, file.toString()).text().replaceFirst("\r?\n\\z", "");
    }

    /**
     * Returns a redactor for this host's passwords, a job's declared secrets, and the passwords in its config's URLs.
     */
    public synchronized Redactor redactor(Collection<String> declared, Mapping job) {
        Set<String> all = new HashSet<>(inUrls(job.toString()));
        all.removeIf(Secrets::isCommonText);
        all.addAll(declared);
        all.addAll(passwords);
        return redactors.computeIfAbsent(all, Redactor.URLS::and);
    }
}
