package io.loligo.provisioner.openstack.login;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds the account that the user means, by the rules of the {@code openstack} client. */
public final class CloudAccounts {
    /** The OS_* variables that override a named cloud's settings. The login variables do not. */
    private static final Set<String> OVERRIDING =
            Set.of("interface", "endpoint_type", "cacert", "cert", "key", "insecure", "verify");

    private final Environment environment;
    private final Dialog user;
    private final ConfigFiles files;

    /** Shows warnings to the user, and prompts for secrets if there is a terminal. */
    public interface Dialog {
        void warn(String text);

        /** Prompts for a secret, or returns empty if there is no way to ask. */
        default Optional<String> askSecret(String prompt) throws InterruptedException {
            return Optional.empty();
        }
    }

    public CloudAccounts(Environment environment, Dialog user) {
        this.environment = environment;
        this.user = user;
        this.files = new ConfigFiles(environment, user::warn);
    }

    /**
     * Finds the account for a cloud, which may be written {@code NAME:REGION}. Returns empty if the user has no
     * credentials at all.
     */
    public Optional<CloudAccount> find(Optional<String> cloud) throws InterruptedException {
        Optional<String> name = cloud.or(() -> environment.get("OS_CLOUD"));
        Settings variables = Settings.of(environment);
        String nameOfVariables = environment.get("OS_CLOUD_NAME").orElse("envvars");
        if (name.map(nameOfVariables::equals).orElse(true)
                && variables.byKey().keySet().stream()
                        .anyMatch(key -> !Keys.groupOf(key).isEmpty() && !key.equals("auth_type"))) {
            return Optional.of(new AccountReader(
                            variables,
                            "the OS_* variables",
                            key -> Settings.variable(key) + " is not set. Source your openrc file.",
                            user)
                    .account(Optional.empty(), environment));
        }
        Optional<Path> file = files.find("clouds", "OS_CLIENT_CONFIG_FILE");
        Optional<Path> secrets = files.find("secure", "OS_CLIENT_SECURE_FILE")
                .or(() -> file.flatMap(path ->
                        ConfigFiles.filesIn(path.resolveSibling(""), "secure").findFirst()));
        if (file.or(() -> secrets).isEmpty() && name.isPresent()) {
            throw new InputException(
                    "There is no clouds.yaml to find the cloud '" + name.get()
                            + "' in. Save it as ~/.config/openstack/clouds.yaml, or name it in OS_CLIENT_CONFIG_FILE. The cloud on this machine is called 'local'.");
        }
        return file.or(() -> secrets).isEmpty()
                ? Optional.empty()
                : fromFiles(file.or(() -> secrets).get(), secrets.filter(any -> file.isPresent()), name);
    }

    /** Reads an account from a file that Loligo wrote itself. Environment variables are ignored. */
    public static Optional<CloudAccount> fromFile(Path file, Optional<String> wanted) throws InterruptedException {
        return new CloudAccounts(new Environment(Map.of()), warning -> {}).fromFiles(file, Optional.empty(), wanted);
    }

    private Optional<CloudAccount> fromFiles(Path file, Optional<Path> secrets, Optional<String> wanted)
            throws InterruptedException {
        Mapping top =
                ConfigFiles.read(file).merge(secrets.map(ConfigFiles::read).orElse(Mapping.EMPTY));
        if (!top.has("clouds")) {
            InputException.throwIfAny(top.nearMisses(List.of("clouds")));
        }
        Mapping clouds = top.mapping("clouds");
        if (wanted.isEmpty() && clouds.keys().isEmpty()) {
            return Optional.empty();
        } else if (wanted.isEmpty() && clouds.keys().size() > 1 && !clouds.has("default")) {
            throw new InputException(file + " has several clouds: " + Words.choices(clouds.keys())
                    + ". Choose one with --cloud, or use --cloud local.");
        }
        String written = wanted.orElseGet(
                () -> clouds.has("default") ? "default" : clouds.keys().get(0));
        List<String> parts = clouds.keys().contains(written) ? List.of(written) : List.of(written.split(":", 2));
        Mapping entry = clouds.entries().stream()
                .filter(each -> each.key().text().equals(parts.get(0)))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        file + " has no cloud '" + parts.get(0) + "'. " + Words.suggest(parts.get(0), clouds.keys())))
                .value()
                .asMapping("the cloud '" + parts.get(0) + "'");
        return Optional.of(account(parts.get(0), parts.stream().skip(1).findFirst(), entry, file));
    }

    /** Builds the account by layering the profile, the entry, the region's values and the OS_* variables. */
    private CloudAccount account(String name, Optional<String> namedRegion, Mapping entry, Path file)
            throws InterruptedException {
        Settings own = Settings.of(entry);
        warnOfUnknownKeys(own);
        Settings settings = profile(own, file).overriddenBy(own);
        Regions regions = new Regions(
                own.byKey().containsKey("regions") || own.byKey().containsKey("region_name") ? own : settings);
        Settings variables = variablesFor(name, settings);
        Optional<String> chosen =
                namedRegion.or(() -> variables.first("region_name").filter(region -> {
                    if (!regions.allows(region)) {
                        user.warn("OS_REGION_NAME is ignored: the cloud '" + name + "' does not list the region '"
                                + region + "'.");
                    }
                    return regions.allows(region);
                }));
        Optional<String> region = chosen.or(regions::usual);
        settings = settings.only(key -> !key.equals("region_name"));
        if (region.isPresent()) {
            Settings values = regions.valuesOf(region.get());
            warnOfUnknownKeys(values);
            settings = settings.overriddenBy(values).with("region_name", region.get());
        }
        return new AccountReader(
                        withVariables(name, settings, variables),
                        "the cloud '" + name + "' in " + file,
                        key -> entry.mapping("auth").origin() + ": the cloud '" + name + "' has no '" + key
                                + "'. Add it under 'auth'.",
                        user)
                .account(
                        Optional.of(name
                                + chosen.filter(any -> !chosen.equals(regions.usual()))
                                        .map(other -> ":" + other)
                                        .orElse("")),
                        environment);
    }

    private Settings profile(Settings entry, Path file) throws InterruptedException {
        Optional<String> name = entry.first("profile", "cloud");
        Optional<Mapping> found = name.isPresent() ? files.profile(name.get(), Optional.of(file)) : Optional.empty();
        if (name.isPresent() && found.isEmpty()) {
            user.warn("The profile '" + name.get()
                    + "' is neither in a clouds-public.yaml nor in an installed openstacksdk, so it has no effect.");
        }
        Settings profile = found.map(Settings::of).orElse(Settings.NONE);
        profile.first("status")
                .filter(status -> !status.equals("active"))
                .ifPresent(status -> user.warn("The profile '" + name.orElse("") + "' is marked as " + status + ". "
                        + profile.first("message").orElse("")));
        return profile;
    }

    /**
     * Returns the OS_* variables, or none if they are for another auth URL. The password and region from another
     * cloud's openrc file must not be used for this cloud.
     */
    private Settings variablesFor(String name, Settings entry) {
        Settings variables = Settings.of(environment);
        Optional<String> own =
                entry.first("auth_url").filter(url -> !url.contains("{")).map(AccountReader::unversioned);
        if (own.isPresent()
                && variables
                        .first("auth_url")
                        .map(AccountReader::unversioned)
                        .filter(url -> !url.equals(own.get()))
                        .isPresent()) {
            user.warn("The OS_* variables, OS_REGION_NAME included, are ignored: OS_AUTH_URL is not that of the cloud '"
                    + name + "'.");
            return Settings.NONE;
        }
        return variables;
    }

    private Settings withVariables(String name, Settings entry, Settings variables) {
        Predicate<String> isTaken = key -> entry.has(Keys.groupOf(key).toArray(String[]::new))
                || (key.matches("(user|project)_domain_\\w+") && entry.has("domain_id", "domain_name"));
        // Warn, since the openstack client would use the id, and so a different project or user from the entry's.
        Stream.of("project_id", "tenant_id", "user_id")
                .filter(key -> variables.has(key) && isTaken.test(key) && !entry.has(key))
                .forEach(key ->
                        user.warn(Settings.variable(key) + " is ignored: the cloud '" + name + "' names its own."));
        boolean isComplete = entry.has("password", "token", "auth_token", "application_credential_secret");
        return variables
                .only(key -> Keys.isKnown(key) && !isTaken.test(key) && !key.equals("region_name"))
                .only(key ->
                        !isComplete || !key.matches("auth_type|password|(auth_)?token|application_credential_\\w+"))
                .overriddenBy(entry)
                .overriddenBy(variables.only(OVERRIDING::contains));
    }

    private void warnOfUnknownKeys(Settings settings) {
        settings.only(key -> !Keys.isKnown(key))
                .byKey()
                .forEach((key, value) -> user.warn(value.origin() + ": the key '" + key + "' has no effect in Loligo."
                        + Words.nearMiss(key, Keys.names())
                                .map(meant -> " Did you mean '" + meant + "'?")
                                .orElse("")));
    }
}
