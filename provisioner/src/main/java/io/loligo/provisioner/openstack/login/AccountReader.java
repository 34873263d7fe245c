package io.loligo.provisioner.openstack.login;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Turns settings into an account.
 *
 * @param missing builds the error message for a required setting that is absent
 */
record AccountReader(Settings settings, String source, UnaryOperator<String> missing, CloudAccounts.Dialog user) {
    CloudAccount account(Optional<String> name, Environment environment) throws InterruptedException {
        if (settings.has("system_scope")) {
            throw new InputException("Servers belong to a project, but " + source
                    + " asks for a 'system_scope'. Name a project instead.");
        }
        required("auth_url");
        URI authUrl = url(unversioned(settings.filledIn("auth_url").orElseThrow()) + "/v3", "auth URL");
        Credentials credentials = credentials();
        // An application credential is tied to its project, and keystone refuses a request that names one.
        boolean isScoped = credentials instanceof Credentials.ApplicationCredential;
        return new CloudAccount(
                name,
                source,
                authUrl,
                credentials,
                project().filter(any -> !isScoped),
                settings.first("trust_id").filter(any -> !isScoped),
                endpoints(),
                http(environment),
                networks());
    }

    static String unversioned(String authUrl) {
        return authUrl.strip().replaceAll("/+$", "").replaceAll("/v(3|3\\.0|2\\.0)$", "");
    }

    private Credentials credentials() throws InterruptedException {
        String type = settings.first("auth_type", "auth_plugin").orElseGet(this::impliedType);
        return switch (type) {
            case "password", "v2password", "v3password" -> new Credentials.Password(requiredUser(), asked("password"));
            case "token", "v2token", "v3token" ->
                new Credentials.Token(new Secret(settings.first("auth_token").orElseGet(() -> required("token"))));
            case "v3applicationcredential", "applicationcredential" -> applicationCredential();
            case "v3totp" -> new Credentials.Passcode(requiredUser(), asked("passcode"), Optional.empty());
            case "v3multifactor" -> multifactor();
            case "v3oidcaccesstoken" -> new Credentials.AccessToken(federation(), new Secret(required("access_token")));
            case "v3oidcpassword" ->
                openIdGrant(Map.of(
                        "grant_type",
                        new Secret("password"),
                        "username",
                        new Secret(required("username")),
                        "password",
                        asked("password")));
            case "v3oidcclientcredentials" -> openIdGrant(Map.of("grant_type", new Secret("client_credentials")));
            default -> throw unsupported("the auth type '" + type + "'");
        };
    }

    private String impliedType() {
        if (settings.has("application_credential_secret")) {
            return "v3applicationcredential";
        }
        return settings.has("token", "auth_token") && !settings.has("password") ? "token" : "password";
    }

    private Credentials applicationCredential() {
        if (!settings.has("application_credential_name")) {
            required("application_credential_id");
        }
        return new Credentials.ApplicationCredential(
                settings.first("application_credential_id"),
                settings.first("application_credential_name"),
                settings.has("application_credential_id") ? namedUser() : requiredUser(),
                new Secret(required("application_credential_secret")));
    }

    private Credentials multifactor() throws InterruptedException {
        List<String> methods = settings.texts("auth_methods").stream()
                .map(method -> method.replace("v3", ""))
                .sorted()
                .toList();
        if (!methods.equals(List.of("password", "totp"))) {
            throw unsupported("the 'auth_methods' " + methods);
        }
        Secret password = asked("password");
        return new Credentials.Passcode(requiredUser(), asked("passcode"), Optional.of(password));
    }

    private Credentials openIdGrant(Map<String, Secret> grant) {
        Map<String, Secret> form = new TreeMap<>(grant);
        form.put("scope", new Secret(settings.first("openid_scope").orElse("openid profile")));
        Optional<String> tokenEndpoint = settings.first("access_token_endpoint");
        return new Credentials.OpenIdGrant(
                federation(),
                url(tokenEndpoint.orElseGet(() -> required("discovery_endpoint")), "identity provider's URL"),
                tokenEndpoint.isEmpty(),
                required("client_id"),
                settings.first("client_secret").map(Secret::new),
                form,
                settings.first("access_token_type").orElse("access_token"));
    }

    private Credentials.Federation federation() {
        return new Credentials.Federation(required("identity_provider"), required("protocol"));
    }

    private InputException unsupported(String what) {
        return new InputException(
                "Loligo cannot log in with " + what + " of " + source
                        + ". Make an application credential with 'openstack application credential create loligo', and use that.");
    }

    private CloudAccount.Scoped requiredUser() {
        if (!settings.has("user_id", "user_name")) {
            required("username");
        }
        return namedUser();
    }

    private CloudAccount.Scoped namedUser() {
        return inDomain("user", settings.first("user_id"), settings.first("username", "user_name"));
    }

    private Optional<CloudAccount.Scoped> project() {
        CloudAccount.Scoped project = inDomain(
                "project", settings.first("project_id", "tenant_id"), settings.first("project_name", "tenant_name"));
        return project.id().or(project::name).map(any -> project);
    }

    /** Builds a user or project reference. Its domain comes from the most specific domain keys that are set. */
    private CloudAccount.Scoped inDomain(String kind, Optional<String> id, Optional<String> name) {
        for (String prefix : List.of(kind + "_domain", "domain", "default_domain")) {
            if (settings.has(prefix + "_id", prefix + "_name")) {
                return new CloudAccount.Scoped(
                        id, name, settings.first(prefix + "_id"), settings.first(prefix + "_name"));
            }
        }
        return new CloudAccount.Scoped(id, name, settings.first("default_domain"), Optional.empty());
    }

    private CloudAccount.Endpoints endpoints() {
        Map<String, CloudAccount.Service> services = new TreeMap<>();
        Keys.SERVICES.forEach((service, prefixes) -> services.put(
                service,
                new CloudAccount.Service(
                        settings.filledIn(keys(prefixes, "endpoint_override", "endpoint")),
                        settings.first(keys(prefixes, "region_name")),
                        interfaces(keys(prefixes, "interface", "endpoint_type")),
                        settings.first(keys(prefixes, "service_type")),
                        settings.first(keys(prefixes, "service_name")))));
        List<String> interfaces = interfaces("interface", "endpoint_type");
        return new CloudAccount.Endpoints(
                settings.first("region_name"), interfaces.isEmpty() ? List.of("public") : interfaces, services);
    }

    private static String[] keys(List<String> prefixes, String... suffixes) {
        return Stream.of(suffixes)
                .flatMap(suffix -> prefixes.stream().map(prefix -> prefix + "_" + suffix))
                .toArray(String[]::new);
    }

    private List<String> interfaces(String... keys) {
        return settings.texts(keys).stream()
                .map(name -> name.replace("URL", ""))
                .toList();
    }

    private CloudAccount.Http http(Environment environment) {
        boolean verify = settings.flag("verify").orElse(true)
                && !settings.flag("insecure").orElse(false);
        if (!verify) {
            user.warn(
                    "The cloud's certificate is not checked, as " + source
                            + " says not to verify it. Anyone on the network path can read your credentials. Name the CA in 'cacert' instead.");
        }
        // Python's requests library accepts a CA path as 'verify', and also reads these two variables.
        Optional<Path> ca = settings.filledIn("cacert")
                .or(() -> settings.first("verify").filter(text -> text.contains("/")))
                .map(environment::path)
                .or(() -> environment
                        .get("REQUESTS_CA_BUNDLE")
                        .or(() -> environment.get("CURL_CA_BUNDLE"))
                        .map(Path::of)
                        .filter(Files::exists));
        return new CloudAccount.Http(
                verify,
                ca.filter(any -> verify),
                settings.filledIn("cert").map(environment::path),
                settings.filledIn("key").map(environment::path),
                Stream.of("api_timeout", "timeout")
                        .flatMap(key -> settings.list(key).stream())
                        .findFirst()
                        .map(time -> time.asDuration("the timeout")),
                environment);
    }

    private CloudAccount.Networks networks() {
        Predicate<String> isOff =
                key -> settings.first(key).filter("none"::equalsIgnoreCase).isPresent();
        return new CloudAccount.Networks(
                Stream.of(
                                networksWith("default_interface"),
                                networksWith("nat_destination"),
                                settings.texts("internal_network"),
                                settings.texts("external_network"))
                        .flatMap(List::stream)
                        .findFirst(),
                isOff.test("floating_ip_source")
                        ? Optional.of("none")
                        : networksWith("nat_source").stream().findFirst(),
                Stream.of(
                                networksWith("routes_externally"),
                                networksWith("routes_ipv4_externally"),
                                settings.texts("external_network"))
                        .flatMap(List::stream)
                        .toList(),
                !isOff.test("secgroup_source"));
    }

    private List<String> networksWith(String flag) {
        return settings.list("networks").stream()
                .map(network -> Settings.of(network.asMapping("a network")))
                .filter(network -> network.flag(flag).orElse(false))
                .flatMap(network -> network.first("name").stream())
                .toList();
    }

    private URI url(String written, String what) {
        try {
            URI url = new URI(written);
            if (url.getHost() != null
                    && url.getUserInfo() == null
                    && List.of("http", "https").contains(String.valueOf(url.getScheme()))) {
                return url;
            }
        } catch (URISyntaxException e) {
            // Reported below, without quoting the URL, which may hold a password.
        }
        throw new InputException(
                "The " + what + " in " + source + " is not of the form https://host:5000/v3. Correct it.");
    }

    /**
     * Returns a secret from the settings. If it is missing, this prompts at the terminal, as the openstack client does.
     */
    private Secret asked(String key) throws InterruptedException {
        Optional<String> value =
                settings.has(key) ? settings.first(key) : user.askSecret("The " + key + " for " + source + ": ");
        return new Secret(value.orElseGet(() -> required(key)));
    }

    @CanIgnoreReturnValue
    private String required(String key) {
        return settings.first(key).orElseThrow(() -> new InputException(missing.apply(key)));
    }
}
