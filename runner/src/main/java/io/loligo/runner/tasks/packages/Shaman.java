package io.loligo.runner.tasks.packages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.TimeLimit;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * A build to look up in shaman, Ceph's index of builds.
 *
 * @param by the search field for the revision: {@code ref} or {@code sha1}
 */
record Shaman(
        String endpoint, String project, String flavor, String by, String revision, boolean noarch, Duration timeout)
        implements Source {
    @Override
    public Optional<Found> find(Packager packager, String name) throws InterruptedException {
        TimeLimit deadline = TimeLimit.after(timeout);
        AtomicReference<Builds.Lookup> answer = new AtomicReference<>();
        Concurrent.reportingWait(
                "shaman to have " + project + " " + revision + " for "
                        + distros(packager).get(0),
                () -> "",
                () -> {
                    do {
                        answer.set(search(packager));
                    } while (parse(requireNonNull(answer.get()).reply()).isEmpty()
                            && deadline.pause(Duration.ofSeconds(30)));
                });
        return Optional.of(firstUsable(requireNonNull(answer.get())));
    }

    /** Searches under each name of the node's system, and returns the first reply that lists a build. */
    Builds.Lookup search(Packager packager) throws InterruptedException {
        List<String> distros = distros(packager);
        for (String distro : distros) {
            String reply = LocalHost.download(
                    endpoint.replaceAll("/*$", "") + "/search?status=ready&project=" + encode(project) + "&flavor="
                            + encode(flavor) + "&distros=" + encode(distro) + "&" + by + "=" + encode(revision));
            if (!parse(reply).isEmpty()) {
                return new Builds.Lookup(distros.get(0), reply);
            }
        }
        return new Builds.Lookup(distros.get(0), "[]");
    }

    /**
     * Returns the names under which shaman may list this system's builds. Shaman knows the codenames only of older
     * releases, and calls ARM arm64.
     */
    List<String> distros(Packager system) {
        String name = system.distribution().replace("rhel", "centos").replace("almalinux", "alma");
        String version = List.of("centos", "alma", "rocky").contains(name)
                ? system.version().replaceAll("\\..*", "")
                : system.version();
        List<String> arches =
                noarch ? List.of("noarch") : List.of(system.arch().replace("aarch64", "arm64"), system.arch());
        return Stream.of(version, system.format().equals("deb") ? system.codename() : version)
                .filter(release -> !release.isEmpty() || system.codename().isEmpty())
                .flatMap(release -> arches.stream().map(arch -> name + "/" + release + "/" + arch))
                .distinct()
                .toList();
    }

    /**
     * Returns the first usable repository among the records that have the same commit as the first. A build that was
     * also uploaded to Pulp has a record whose {@code chacra_url} does not point to chacra.
     */
    private Found firstUsable(Builds.Lookup answer) throws InterruptedException {
        JsonNode records = parse(answer.reply());
        RuntimeException failure = records.isEmpty()
                ? new InfrastructureFailure("Packages for distro '" + answer.distro() + "' and " + project + " hash '"
                        + revision + "' not found")
                : unreadable();
        for (JsonNode build : records) {
            String version = build.at("/extra/package_manager_version").asText("");
            if (!version.isEmpty()
                    && build.hasNonNull("chacra_url")
                    && build.path("sha1").equals(records.get(0).path("sha1"))) {
                try {
                    String file =
                            LocalHost.download(build.get("chacra_url").asText().replaceAll("/*$", "") + "/repo");
                    if (!file.stripLeading().matches("(?s)[{<].*")) {
                        return new Found(file, Optional.of(version));
                    }
                } catch (InfrastructureFailure e) {
                    failure = e;
                }
            }
        }
        throw failure;
    }

    private JsonNode parse(String reply) {
        try {
            return Optional.of(new ObjectMapper().readTree(reply))
                    .filter(JsonNode::isArray)
                    .orElseThrow(this::unreadable);
        } catch (IOException e) {
            throw unreadable();
        }
    }

    private InfrastructureFailure unreadable() {
        return new InfrastructureFailure("The reply from " + LocalHost.withoutCredentials(endpoint)
                + " is not what shaman sends. Check shaman.endpoint in the site file.");
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8);
    }
}
