package io.loligo.runner.tasks.packages;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Chooses the source of an installation's packages. */
public final class Builds {
    static final List<String> REVISIONS = List.of("tag", "branch", "sha1");

    /** Flavors that run the same code as a distribution's packages do. */
    private static final Set<String> USUAL_CODE = Set.of("default", "basic", "notcmalloc");

    private Builds() {}

    /**
     * Shaman's reply to a search for a build.
     *
     * @param distro as in {@code ubuntu/22.04/x86_64}
     * @param reply a JSON array, which is empty if there is no such build
     */
    public record Lookup(String distro, String reply) {}

    /** Looks up in shaman the build that these {@code install} keys select for a node. */
    public static Lookup lookUp(Mapping keys, Node node, Plan plan) throws InterruptedException {
        return shaman(keys, plan).search(Packager.of(node));
    }

    /**
     * Returns the shaman build of a kernel. A tag is passed on like a branch, since the kernel's git repository is not
     * known and the tag cannot be resolved.
     */
    static Source kernel(Mapping keys, String key, Plan plan) {
        return new Shaman(
                plan.site()
                        .mapping("shaman")
                        .text("endpoint")
                        .orElseThrow(
                                () -> keys.originOf(key)
                                        .problem(
                                                "a kernel is looked up by '" + key
                                                        + "' in shaman, but the site file has no shaman.endpoint. Add that, or give the kernel's 'package', 'file' or 'url'.")),
                "kernel",
                flavor(keys),
                key.equals("sha1") ? "sha1" : "ref",
                keys.text(key).orElseThrow(),
                false,
                Duration.ZERO);
    }

    static Source source(Mapping keys, Plan plan) throws InterruptedException {
        List<Value> given = Stream.of("repo", "repos")
                .flatMap(key -> keys.get(key).stream())
                .flatMap(value -> value.asOneOrMore().stream())
                .toList();
        if (!given.isEmpty()) {
            return GivenRepositories.of(given, plan);
        }
        Optional<String> endpoint = plan.site().mapping("shaman").text("endpoint");
        Optional<Value> named = keys.get("package_source").or(() -> plan.job().get("package_source"));
        boolean wantsBuild = REVISIONS.stream().anyMatch(key -> keys.get(key).isPresent());
        String kind = named.map(value -> value.asText("'package_source'"))
                .orElse(wantsBuild || (endpoint.isPresent() && !keys.has("packages")) ? "shaman" : "distro");
        if (kind.equals("shaman")) {
            return shaman(keys, plan);
        } else if (!kind.equals("distro")) {
            throw named.orElseThrow()
                    .origin()
                    .problem(
                            "'package_source' must be shaman or distro. For any other source, give its URL as 'repo'.");
        }
        Optional<String> flavor = keys.text("flavor").filter(name -> !USUAL_CODE.contains(name));
        if (flavor.isPresent() && !keys.has("packages")) {
            throw keys.originOf("flavor")
                    .problem(
                            "the flavor '" + flavor.get()
                                    + "' is a build of its own, which the distribution does not have. Put shaman.endpoint in the site file and leave out 'package_source', or give a 'repo'.");
        }
        return Source.DISTRIBUTION;
    }

    private static Shaman shaman(Mapping keys, Plan plan) throws InterruptedException {
        String endpoint = plan.site()
                .mapping("shaman")
                .text("endpoint")
                .orElseThrow(
                        () -> keys.origin()
                                .problem(
                                        "this asks for a build, but the site file has no shaman.endpoint to look it up in. Add that, give a 'repo', or take the distribution's packages with 'package_source: distro'."));
        Mapping chosen = REVISIONS.stream().anyMatch(key -> keys.get(key).isPresent())
                ? keys
                : plan.job().get("sha1").isPresent() ? plan.job().without("branch") : plan.job();
        Optional<String> sha1 = chosen.get("tag").isPresent()
                ? Optional.of(commitOf(chosen.get("tag").get(), plan))
                : chosen.text("sha1").filter(any -> chosen.get("branch").isEmpty());
        return new Shaman(
                endpoint,
                keys.text("project").orElse("ceph"),
                flavor(keys),
                sha1.isPresent() ? "sha1" : "ref",
                sha1.or(() -> chosen.text("branch")).orElse("main"),
                plan.site()
                        .mapping("shaman")
                        .merge(keys.mapping("shaman"))
                        .flag("force_noarch")
                        .orElse(false),
                keys.flag("wait_for_package").orElse(false) ? Duration.ofHours(1) : Duration.ZERO);
    }

    static String flavor(Mapping keys) {
        Predicate<String> isSet =
                key -> keys.get(key).filter(PythonText::isTruthy).isPresent();
        return isSet.test("valgrind")
                ? "notcmalloc"
                : isSet.test("coverage")
                        ? "gcov"
                        : keys.text("flavor")
                                .filter(name -> !name.equals("basic"))
                                .orElse("default");
    }

    private static String commitOf(Value tag, Plan plan) throws InterruptedException {
        String url = plan.job()
                .text("repo")
                .or(() -> plan.site().text("ceph_git_url"))
                .orElseThrow(
                        () -> tag.origin()
                                .problem(
                                        "a tag is looked up in the project's repository. Give --ceph-repo, or ceph_git_url in the site file."));
        return plan.commit(Value.of(url, tag.origin()), tag.asText("'tag'"));
    }
}
