package io.loligo.provisioner.openstack.login;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The keys of clouds.yaml that Loligo knows, so that it can warn about any others. */
final class Keys {
    /**
     * Groups of keys that together make one setting. If an entry has any key of a group, the OS_* variables of that
     * group are ignored.
     */
    static final List<List<String>> LOGIN_GROUPS = List.of(
            List.of("auth_url"),
            List.of("auth_type", "auth_plugin"),
            List.of("username", "user_name", "user_id"),
            List.of("password"),
            List.of("passcode"),
            List.of("token", "auth_token"),
            List.of("project_id", "project_name", "tenant_id", "tenant_name", "trust_id"),
            List.of("user_domain_id", "user_domain_name"),
            List.of("project_domain_id", "project_domain_name"),
            List.of("domain_id", "domain_name"),
            List.of("default_domain", "default_domain_id", "default_domain_name"),
            List.of("application_credential_id", "application_credential_name"),
            List.of("application_credential_secret"));

    /** For each service that Loligo uses, the prefixes of its keys. */
    static final Map<String, List<String>> SERVICES = Map.of(
            "compute", List.of("compute"),
            "block_storage", List.of("block_storage", "volume", "volumev3"),
            "image", List.of("image"),
            "network", List.of("network"),
            "object_store", List.of("object_store"));

    private static final List<String> OTHERS = List.of(
            "auth",
            "auth_methods",
            "system_scope",
            "identity_provider",
            "protocol",
            "client_id",
            "client_secret",
            "openid_scope",
            "access_token",
            "access_token_endpoint",
            "access_token_type",
            "discovery_endpoint",
            "profile",
            "cloud",
            "region_name",
            "regions",
            "interface",
            "endpoint_type",
            "verify",
            "insecure",
            "cacert",
            "cert",
            "key",
            "api_timeout",
            "timeout",
            "networks",
            "external_network",
            "internal_network",
            "floating_ip_source",
            "secgroup_source",
            "status",
            "message");

    private static final Pattern PER_SERVICE = Pattern.compile(
            "\\w+_(endpoint|endpoint_override|region_name|interface|endpoint_type|service_type|service_name)");

    /** These keys tune OpenStack's own clients, or parts of the cloud that Loligo does not use. */
    private static final Pattern NO_EFFECT = Pattern.compile(
            "\\w*(api_version|default_microversion|connect_retries|status_code_retries|retry_delay|rate_limit|concurrency)"
                    + "|\\w+_timeout|has_\\w+|log_\\w+|operation_log|cache|metrics|timing|vendor_hook|disable_vendor_agent"
                    + "|image_format|image_api_use_tasks|requires_floating_ip|force_ipv4|prefer_ipv6|private|split_loggers"
                    + "|reauthenticate|name|description");

    private Keys() {}

    static boolean isKnown(String key) {
        return names().contains(key)
                || PER_SERVICE.matcher(key).matches()
                || NO_EFFECT.matcher(key).matches();
    }

    static List<String> names() {
        return Stream.concat(LOGIN_GROUPS.stream().flatMap(List::stream), OTHERS.stream())
                .toList();
    }

    static List<String> groupOf(String key) {
        return LOGIN_GROUPS.stream()
                .filter(group -> group.contains(key))
                .findFirst()
                .orElse(List.of());
    }
}
