package io.loligo.provisioner.openstack.login;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the account that the user means. A named cloud comes from its file alone: no variable is mixed in. */
public final class CloudAccounts {
    private static final List<String> AUTH_KEYS = List.of(
            "auth_url",
            "username",
            "user_id",
            "password",
            "user_domain_name",
            "user_domain_id",
            "project_name",
            "project_id",
            "tenant_name",
            "tenant_id",
            "project_domain_name",
            "project_domain_id",
            "domain_name",
            "domain_id",
            "default_domain",
            "application_credential_id",
            "application_credential_name",
            "application_credential_secret",
            "token");
    private static final List<String> CLOUD_KEYS =
            List.of("auth", "auth_type", "region_name", "regions", "interface", "endpoint_type", "cacert");

    private final Environment environment;

    public CloudAccounts(Environment environment) {
        this.environment = environment;
    }

    /** Empty if the user has no credentials at all. */
    public Optional<CloudAccount> find(Optional<String> cloud) {
        Optional<String> name = cloud.or(() -> environment.get("OS_CLOUD"));
        if (name.isEmpty()
                && AUTH_KEYS.stream()
                        .anyMatch(key -> environment.get(variable(key)).isPresent())) {
            Settings variables = new Settings(
                    key -> environment.get(variable(key)),
                    key -> variable(key) + " is not set. Source your openrc file.");
            return Optional.of(variables.account(Optional.empty(), "the OS_* variables", environment));
        }
        Optional<Path> file = file("clouds", "OS_CLIENT_CONFIG_FILE");
        if (file.isEmpty() && name.isPresent()) {
            throw new InputException(
                    "There is no clouds.yaml to find the cloud '" + name.get()
                            + "' in. Save it as ~/.config/openstack/clouds.yaml, or name it in OS_CLIENT_CONFIG_FILE. The cloud on this machine is called 'local'.");
        }
        return file.flatMap(path -> fromFile(
                path,
                file("secure", "OS_CLIENT_SECURE_FILE")
                        .or(() ->
                                Optional.of(path.resolveSibling("secure.yaml")).filter(Files::exists)),
                name,
                environment));
    }

    public static Optional<CloudAccount> fromFile(Path file, Optional<String> wanted) {
        return fromFile(file, Optional.empty(), wanted, new Environment(Map.of()));
    }

    private static Optional<CloudAccount> fromFile(
            Path file, Optional<Path> secrets, Optional<String> wanted, Environment environment) {
        Mapping top = YamlReader.readMapping(file)
                .merge(secrets.map(YamlReader::readMapping).orElse(Mapping.EMPTY));
        if (!top.has("clouds") && !top.keys().isEmpty()) {
            InputException.throwIfAny(top.nearMisses(List.of("clouds")));
        }
        Mapping clouds = top.mapping("clouds");
        if (wanted.isEmpty() && clouds.keys().isEmpty()) {
            return Optional.empty();
        }
        if (wanted.isEmpty() && clouds.keys().size() > 1 && !clouds.has("default")) {
            throw new InputException(file + " has several clouds: " + Words.choices(clouds.keys())
                    + ". Choose one with --cloud, or use --cloud local.");
        }
        String name = wanted.orElseGet(
                () -> clouds.has("default") ? "default" : clouds.keys().get(0));
        if (!clouds.has(name)) {
            throw new InputException(file + " has no cloud '" + name + "'. " + Words.suggest(name, clouds.keys()));
        }
        Mapping cloud = clouds.mapping(name);
        Mapping auth = cloud.mapping("auth");
        InputException.throwIfAny(
                Stream.concat(cloud.nearMisses(CLOUD_KEYS).stream(), auth.nearMisses(AUTH_KEYS).stream())
                        .toList());
        Settings settings = new Settings(
                key -> setting(auth, key)
                        .or(() -> setting(cloud, key))
                        .or(() -> firstRegion(cloud).filter(any -> key.equals("region_name"))),
                key -> auth.origin() + ": the cloud '" + name + "' has no '" + key + "'. Add it under 'auth'.");
        return Optional.of(settings.account(Optional.of(name), "the cloud '" + name + "' in " + file, environment));
    }

    private static Optional<String> firstRegion(Mapping cloud) {
        return cloud.list("regions").stream()
                .findFirst()
                .flatMap(region ->
                        region instanceof Mapping named ? named.text("name") : Optional.of(region.asText("a region")));
    }

    private static Optional<String> setting(Mapping section, String key) {
        return section.text(key).or(() -> section.text(key.replace('_', '-')));
    }

    private Optional<Path> file(String stem, String variable) {
        Optional<Path> named = environment.get(variable).map(Path::of);
        if (named.isPresent()) {
            return named;
        }
        Path config = environment
                .get("XDG_CONFIG_HOME")
                .map(Path::of)
                .orElse(environment.home().resolve(".config"));
        return Stream.of(Path.of(""), config.resolve("openstack"), Path.of("/etc/openstack"))
                .flatMap(directory -> Stream.of(directory.resolve(stem + ".yaml"), directory.resolve(stem + ".yml")))
                .filter(Files::exists)
                .findFirst();
    }

    private static String variable(String key) {
        return "OS_" + key.toUpperCase(Locale.ROOT);
    }
}
