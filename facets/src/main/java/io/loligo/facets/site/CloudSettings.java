package io.loligo.facets.site;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The site's {@code openstack} section, except for the machine and volume sizes. Flags override its keys.
 *
 * @param floatingNetwork the network that floating addresses come from, or "none"; by default the network's router
 *     decides
 * @param flavors patterns for flavor names, in order of preference
 * @param userData a path, which may hold {@code {os_type}} and {@code {os_version}}
 * @param images image sources, keyed by {@code TYPE-VERSION} or {@code TYPE-VERSION-ARCH}
 * @param maxBoots how many servers may be building at once
 */
public record CloudSettings(
        Optional<String> network,
        Optional<String> floatingNetwork,
        boolean ipv6,
        List<Pattern> flavors,
        Optional<String> zone,
        Optional<String> volumeType,
        List<String> allowFrom,
        Optional<String> userData,
        Optional<String> nameserver,
        boolean configDrive,
        Map<String, ImageSource> images,
        int maxBoots,
        Mapping written) {
    public static final List<String> KEYS = List.of(
            "machine",
            "volumes",
            "network",
            "floating-network",
            "ipv6",
            "flavor",
            "availability-zone",
            "volume-type",
            "allow-from",
            "user-data",
            "nameserver",
            "config-drive",
            "images",
            "max-boots");

    private static final String IPV4 =
            "((25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])(\\.(?=[0-9])|(?=/|$))){4}(/(3[0-2]|[12]?[0-9]))?";
    private static final String IPV6 = "[0-9a-fA-F]{0,4}(:[0-9a-fA-F]{0,4}){2,7}(/(12[0-8]|1[01][0-9]|[1-9]?[0-9]))?";

    /**
     * Where a missing image is fetched from.
     *
     * @param place a URL or a file
     */
    public record ImageSource(
            String place, String algorithm, String digest, String format, Map<String, String> properties) {}

    public static CloudSettings of(Mapping section) {
        Map<String, ImageSource> images = new HashMap<>();
        section.mapping("images")
                .entries()
                .forEach(image -> images.put(image.key().text().toLowerCase(Locale.ROOT), image(image.value())));
        List<String> allowFrom = section.texts("allow-from");
        allowFrom.stream().filter(range -> !range.matches(IPV4 + "|" + IPV6)).forEach(range -> {
            throw section.originOf("allow-from")
                    .problem("'" + range + "' is not a range of addresses, such as 192.0.2.0/24.");
        });
        return new CloudSettings(
                section.text("network"),
                section.text("floating-network"),
                section.flag("ipv6").orElse(false),
                section.get("flavor").stream()
                        .flatMap(patterns -> patterns.asOneOrMore().stream())
                        .map(pattern -> pattern.asPattern("a pattern for flavors"))
                        .toList(),
                section.text("availability-zone"),
                section.text("volume-type"),
                allowFrom.isEmpty() ? List.of("0.0.0.0/0", "::/0") : allowFrom,
                section.text("user-data"),
                section.text("nameserver"),
                section.flag("config-drive").orElse(false),
                images,
                Math.max(1, section.count("max-boots").orElse(50)),
                section);
    }

    /** Returns the site's {@code lab_domain}, which user data may refer to. */
    public Optional<String> labDomain() {
        return written.text("lab_domain");
    }

    /**
     * Returns the settings for the local cloud. It has its own network, flavors and image, so only the values for user
     * data are kept.
     */
    public CloudSettings forLocalCloud() {
        return of(written.without(
                KEYS.stream().filter(key -> !key.equals("nameserver")).toList()));
    }

    /** Returns a copy in which each flag replaces the site's value. Lists are replaced too, not appended to. */
    public CloudSettings with(Map<String, ?> flags) {
        return of(written.without(flags.keySet()).merge(Mapping.of(flags, Origin.FLAGS)));
    }

    private static ImageSource image(Value written) {
        Mapping keys = written.asMapping("an entry of 'images'")
                .allowOnly("an image", List.of("url", "file", "sha256", "sha512", "disk-format", "properties"));
        String algorithm = keys.has("sha512") ? "sha512" : "sha256";
        String digest = keys.text(algorithm)
                .filter(text -> text.matches("[0-9a-fA-F]{" + (keys.has("sha512") ? 128 : 64) + "}"))
                .orElseThrow(() ->
                        written.origin().problem("an image needs its whole 'sha256' or 'sha512', in hexadecimal."));
        Map<String, String> properties = new HashMap<>();
        keys.mapping("properties")
                .entries()
                .forEach(property ->
                        properties.put(property.key().text(), property.value().asText("a property")));
        return new ImageSource(
                keys.text("url")
                        .or(() -> keys.text("file"))
                        .orElseThrow(() -> written.origin().problem("an image needs a 'url' or a 'file'.")),
                algorithm.replace("sha", "SHA-"),
                digest.toLowerCase(Locale.ROOT),
                keys.text("disk-format").orElse("qcow2"),
                properties);
    }
}
