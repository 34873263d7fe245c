package io.loligo.runner.tasks.packages;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.TimeLimit;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * A build that shaman, Ceph's index of builds, knows.
 *
 * @param by {@code ref} or {@code sha1}
 */
record Shaman(
        String endpoint, String project, String flavor, String by, String revision, boolean noarch, Duration patience)
        implements Source {
    @Override
    public Optional<Found> find(Packager packager, String name) throws InterruptedException {
        String distro = distro(packager);
        String url = searchUrl(packager);
        TimeLimit deadline = TimeLimit.after(patience);
        do {
            JsonNode build = parse(url).path(0);
            if (!build.isMissingNode()) {
                String version = build.at("/extra/package_manager_version").asText("");
                if (version.isEmpty() || !build.hasNonNull("chacra_url")) {
                    throw unreadable(url);
                }
                return Optional.of(new Found(
                        LocalHost.download(build.get("chacra_url").asText().replaceAll("/*$", "") + "/repo"),
                        Optional.of(version)));
            }
        } while (deadline.pause(Duration.ofSeconds(30)));
        throw new InfrastructureFailure(
                "Packages for distro '" + distro + "' and " + project + " hash '" + revision + "' not found");
    }

    String searchUrl(Packager packager) {
        return endpoint.replaceAll("/*$", "") + "/search?status=ready&project=" + encode(project) + "&flavor="
                + encode(flavor) + "&distros=" + encode(distro(packager)) + "&" + by + "=" + encode(revision);
    }

    String distro(Packager system) {
        String name = system.distribution().replace("rhel", "centos").replace("almalinux", "alma");
        String version = List.of("centos", "alma", "rocky").contains(name)
                ? system.version().replaceAll("\\..*", "")
                : system.version();
        return name + "/" + version + "/" + (noarch ? "noarch" : system.arch());
    }

    private static JsonNode parse(String url) throws InterruptedException {
        try {
            return Optional.of(new ObjectMapper().readTree(LocalHost.download(url)))
                    .filter(JsonNode::isArray)
                    .orElseThrow(() -> unreadable(url));
        } catch (IOException e) {
            throw unreadable(url);
        }
    }

    private static InfrastructureFailure unreadable(String url) {
        return new InfrastructureFailure("The reply from " + LocalHost.withoutCredentials(url)
                + " is not what shaman sends. Check shaman.endpoint in the site file.");
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8);
    }
}
