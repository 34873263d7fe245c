package io.loligo.runner.remote.ssh.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.net.InetAddresses;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.system.LocalProgram;
import io.loligo.provisioner.waiting.ReportedWait;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the SSH config says of one host. Keywords are in lower case. For most of them the first value counts. */
public final class HostConfig {
    private static final Duration COMMAND_TIMEOUT = Duration.ofMinutes(5);
    private static final Pattern TOKEN = Pattern.compile("%(.)");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");
    private static final Set<String> PROXIES = Set.of("proxyjump", "proxycommand");

    private final String alias;
    private final String defaultUser;
    private final Environment environment;
    private final Map<String, List<Directive>> byKeyword = new LinkedHashMap<>();
    private final Map<String, String> settled = new HashMap<>();

    HostConfig(String alias, String defaultUser, Environment environment) {
        this.alias = alias;
        this.defaultUser = defaultUser;
        this.environment = environment;
    }

    void set(String keyword, String value) {
        settled.put(keyword, value);
    }

    /** Adds a line. Of ProxyJump and ProxyCommand, only the one that comes first is used. */
    void add(Directive line) {
        if (!PROXIES.contains(line.keyword()) || Collections.disjoint(PROXIES, byKeyword.keySet())) {
            byKeyword.computeIfAbsent(line.keyword(), any -> new ArrayList<>()).add(line);
        }
    }

    /**
     * Fixes the host name after the first pass, completing it with one of the {@code CanonicalDomains} if configured.
     */
    void settleHostName() {
        String name = hostName().contains(":") ? hostName() : hostName().toLowerCase(Locale.ROOT);
        boolean isDirect =
                first("proxyjump").isEmpty() && command("proxycommand").isEmpty();
        boolean isWanted = !is("canonicalizehostname", "no")
                && (isDirect || is("canonicalizehostname", "always"))
                && !InetAddresses.isInetAddress(name)
                && name.chars().filter(letter -> letter == '.').count()
                        <= number("canonicalizemaxdots").orElse(1);
        Optional<String> canonical = words("canonicaldomains").stream()
                .filter(any -> isWanted)
                .map(domain -> name + "." + domain)
                .filter(HostConfig::resolves)
                .findFirst();
        if (isWanted
                && canonical.isEmpty()
                && first("canonicalizefallbacklocal")
                        .filter("no"::equalsIgnoreCase)
                        .isPresent()) {
            throw new InputException("The host " + name + " is in none of the SSH config's CanonicalDomains.");
        }
        set("hostname", canonical.orElse(name));
    }

    private static boolean resolves(String name) {
        try {
            return InetAddress.getAllByName(name).length > 0;
        } catch (UnknownHostException e) {
            return false;
        }
    }

    /** The name that was asked for. */
    public String alias() {
        return alias;
    }

    public String hostName() {
        return first("hostname")
                .map(name -> settled.containsKey("hostname")
                        ? name
                        : name.replace("%h", alias).replace("%%", "%"))
                .orElse(alias);
    }

    public String user() {
        return first("user").orElse(defaultUser);
    }

    public int port() {
        return number("port").orElse(SshAddress.DEFAULT_PORT);
    }

    Environment environment() {
        return environment;
    }

    /** The keywords that are set, each with the place of its first value. */
    public Map<String, Origin> keywords() {
        return Maps.transformValues(byKeyword, lines -> lines.get(0).origin());
    }

    /** Returns a keyword's first value, or empty if it is unset or "none". */
    public Optional<String> first(String keyword) {
        return Optional.ofNullable(settled.get(keyword))
                .or(() -> words(keyword).stream().findFirst())
                .filter(value -> !value.equalsIgnoreCase("none") || keyword.equals("user"));
    }

    public List<String> words(String keyword) {
        return lines(keyword).findFirst().map(Directive::words).orElse(List.of());
    }

    /** Returns all values of a keyword that may be repeated, such as IdentityFile. */
    public List<String> all(String keyword) {
        return lines(keyword).flatMap(line -> line.words().stream()).distinct().toList();
    }

    /** A keyword that is not set counts as "no". "true" and "false" stand for "yes" and "no". */
    public boolean is(String keyword, String value) {
        return first(keyword)
                .orElse("no")
                .toLowerCase(Locale.ROOT)
                .replace("true", "yes")
                .replaceAll("false|^off$", "no")
                .equals(value);
    }

    public Optional<Integer> number(String keyword) {
        return first(keyword).map(text -> {
            if (!text.matches("[0-9]{1,9}")) {
                throw requireNonNull(keywords().get(keyword)).problem("'" + keyword + "' must be a number.");
            }
            return Integer.valueOf(text);
        });
    }

    public Optional<Duration> duration(String keyword) {
        return first(keyword)
                .map(text ->
                        Value.of(text, requireNonNull(keywords().get(keyword))).asDuration("'" + keyword + "'"));
    }

    /** A shell command, as it was written. */
    public Optional<String> command(String keyword) {
        return lines(keyword).findFirst().map(Directive::rest).filter(text -> !text.equalsIgnoreCase("none"));
    }

    private Stream<Directive> lines(String keyword) {
        return byKeyword.getOrDefault(keyword, List.of()).stream();
    }

    /** Returns the path with {@code ~}, {@code ${VARIABLE}} and tokens expanded. */
    public Path path(String written) {
        String withVariables = VARIABLE.matcher(written)
                .replaceAll(name -> Matcher.quoteReplacement(
                        environment.get(name.group(1)).orElse("").replace("%", "%%")));
        return environment.path(
                expand(withVariables.replaceFirst("^~" + Pattern.quote(environment.login()) + "/", "~/")));
    }

    /** Fills in tokens such as {@code %h}. */
    public String expand(String text) {
        return TOKEN.matcher(text)
                .replaceAll(
                        token -> Matcher.quoteReplacement(token(token.group(1).charAt(0))));
    }

    private String token(char letter) {
        return switch (letter) {
            case '%' -> "%";
            case 'd' -> environment.home().toString();
            case 'h' -> hostName();
            case 'H' -> port() == SshAddress.DEFAULT_PORT ? token('k') : "[" + hostName() + "]:" + port();
            case 'i' -> Long.toString(new com.sun.security.auth.module.UnixSystem().getUid());
            case 'j' -> first("proxyjump").orElse("");
            case 'k' -> first("hostkeyalias").orElse(alias);
            case 'L' -> Environment.hostName().replaceAll("\\..*", "");
            case 'l' -> Environment.hostName();
            case 'n' -> alias;
            case 'p' -> Integer.toString(port());
            case 'r' -> user();
            case 'u' -> environment.login();
            case 'I' -> "HOSTNAME";
            case 'f', 'K', 't' -> "NONE";
            default ->
                throw new InputException("The SSH config has the token %" + letter + " for " + alias
                        + ", which Loligo does not know. Write the value out.");
        };
    }

    /**
     * Builds the process for one of the config's commands. Throws if the host or user name has shell characters, since
     * a job file could use them to inject code.
     */
    public ProcessBuilder program(String command) {
        if (!(alias + " " + hostName() + " " + user()).matches("[\\w.:%@+/=, \\\\-]*\\$?")) {
            throw new InputException(
                    "The login " + user() + "@" + alias + " cannot be put into a command of the SSH config.");
        }
        ProcessBuilder program = new ProcessBuilder(
                environment
                        .get("SHELL")
                        .filter(shell -> shell.endsWith("/bash"))
                        .orElse("/bin/sh"),
                "-c",
                expand(command));
        program.environment().putAll(environment.variables());
        return program;
    }

    /** Runs one of the config's commands. The result is empty if the command fails. */
    public Optional<String> output(String command) throws InterruptedException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (ReportedWait wait = ReportedWait.start("the SSH config's command '" + command + "'")) {
            return LocalProgram.run(program(command), out, OutputStream.nullOutputStream(), COMMAND_TIMEOUT) == 0
                    ? Optional.of(out.toString(UTF_8))
                    : Optional.empty();
        }
    }
}
