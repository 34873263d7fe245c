package io.loligo.provisioner.openstack.login;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * An account's settings by their names in clouds.yaml, wherever they come from.
 *
 * @param missing words the error for a setting that is needed and absent
 */
record Settings(Function<String, Optional<String>> lookUp, UnaryOperator<String> missing) {
    CloudAccount account(Optional<String> name, String source, Environment environment) {
        if (first("cert").isPresent()) {
            throw new InputException("Loligo cannot log in with the client certificate of " + source
                    + ". Use an endpoint that needs none.");
        }
        URI authUrl = authUrl(required("auth_url"), source);
        CloudAccount.Credentials credentials = credentials();
        // An application credential is tied to its project, and keystone refuses a request that names one.
        Optional<CloudAccount.Scoped> project =
                credentials instanceof CloudAccount.ApplicationCredential ? Optional.empty() : project();
        String facing = first("interface", "endpoint_type").orElse("public").replace("URL", "");
        return new CloudAccount(
                name,
                source,
                authUrl,
                credentials,
                project,
                first("region_name"),
                facing,
                first("cacert").map(environment::path),
                environment);
    }

    private CloudAccount.Credentials credentials() {
        String type = first("auth_type").orElse("");
        if (type.contains("applicationcredential")
                || (type.isEmpty() && first("application_credential_secret").isPresent())) {
            if (first("application_credential_name").isEmpty()) {
                required("application_credential_id");
            }
            return new CloudAccount.ApplicationCredential(
                    first("application_credential_id"),
                    first("application_credential_name"),
                    user(),
                    new Secret(required("application_credential_secret")));
        }
        if (type.endsWith("token")
                || (type.isEmpty()
                        && first("token").isPresent()
                        && first("password").isEmpty())) {
            return new CloudAccount.Token(new Secret(required("token")));
        }
        if (!type.isEmpty() && !type.endsWith("password")) {
            throw new InputException("Loligo cannot log in with the auth type '" + type
                    + "'. Make an application credential, and use that.");
        }
        if (first("user_id").isEmpty()) {
            required("username");
        }
        return new CloudAccount.Password(user(), new Secret(required("password")));
    }

    private CloudAccount.Scoped user() {
        return new CloudAccount.Scoped(
                first("user_id"),
                first("username"),
                first("user_domain_id", "domain_id", "default_domain"),
                first("user_domain_name", "domain_name"));
    }

    private Optional<CloudAccount.Scoped> project() {
        CloudAccount.Scoped project = new CloudAccount.Scoped(
                first("project_id", "tenant_id"),
                first("project_name", "tenant_name"),
                first("project_domain_id", "domain_id", "default_domain"),
                first("project_domain_name", "domain_name"));
        return project.id().or(project::name).map(any -> project);
    }

    private static URI authUrl(String written, String source) {
        try {
            URI url = new URI(written.strip().replaceAll("/+$", "").replaceAll("/v(3|2\\.0)$", "") + "/v3");
            if (url.getHost() != null
                    && url.getUserInfo() == null
                    && List.of("http", "https").contains(String.valueOf(url.getScheme()))) {
                return url;
            }
        } catch (URISyntaxException e) {
            // Worded below, without the text, which may hold a password.
        }
        throw new InputException("The auth URL in " + source + " is not of the form https://host:5000/v3. Correct it.");
    }

    private String required(String key) {
        return first(key).orElseThrow(() -> new InputException(missing.apply(key)));
    }

    private Optional<String> first(String... keys) {
        return Arrays.stream(keys).flatMap(key -> lookUp.apply(key).stream()).findFirst();
    }
}
