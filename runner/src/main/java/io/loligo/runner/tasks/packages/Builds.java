package io.loligo.runner.tasks.packages;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.Home;
import io.loligo.runner.git.Repository;
import io.loligo.runner.task.Plan;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Chooses the source of an installation's packages. */
public final class Builds {
    static final List<String> REVISIONS = List.of("tag", "branch", "sha1");

    private final Site site;
    private final Home home;
    private final Map<String, String> tags = new HashMap<>();

    public Builds(Site site, Home home) {
        this.site = site;
        this.home = home;
    }

    Source source(Mapping keys, Plan plan) throws InterruptedException {
        List<Value> given = Stream.of("repo", "repos")
                .flatMap(key -> keys.get(key).stream())
                .flatMap(value -> value.asOneOrMore().stream())
                .toList();
        if (!given.isEmpty()) {
            return GivenRepositories.of(given, plan);
        }
        Optional<String> endpoint = site.shaman().text("endpoint");
        Optional<Value> named = keys.get("package_source").or(() -> plan.job().get("package_source"));
        boolean wantsBuild = REVISIONS.stream().anyMatch(key -> keys.get(key).isPresent());
        String kind = named.map(value -> value.asText("'package_source'"))
                .orElse(wantsBuild || (endpoint.isPresent() && !keys.has("packages")) ? "shaman" : "distro");
        if (kind.equals("distro")) {
            return Source.DISTRIBUTION;
        } else if (!kind.equals("shaman")) {
            throw named.orElseThrow()
                    .origin()
                    .problem(
                            "'package_source' must be shaman or distro. For any other source, give its URL as 'repo'.");
        } else if (endpoint.isEmpty()) {
            throw keys.origin()
                    .problem(
                            "this asks for a build, but the site file has no shaman.endpoint to look it up in. Add that, give a 'repo', or take the distribution's packages with 'package_source: distro'.");
        }
        Mapping chosen = wantsBuild
                ? keys
                : plan.job().get("sha1").isPresent() ? plan.job().without("branch") : plan.job();
        Optional<String> sha1 = chosen.get("tag").isPresent()
                ? Optional.of(commitOf(chosen.get("tag").get(), plan))
                : chosen.text("sha1").filter(any -> chosen.get("branch").isEmpty());
        return new Shaman(
                endpoint.get(),
                keys.text("project").orElse("ceph"),
                flavor(keys),
                sha1.isPresent() ? "sha1" : "ref",
                sha1.or(() -> chosen.text("branch")).orElse("main"),
                site.shaman().merge(keys.mapping("shaman")).flag("force_noarch").orElse(false),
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

    private String commitOf(Value tag, Plan plan) throws InterruptedException {
        String url = plan.job()
                .text("repo")
                .or(site::cephRepo)
                .orElseThrow(
                        () -> tag.origin()
                                .problem(
                                        "a tag is looked up in the project's repository. Give --ceph-repo, or ceph_git_url in the site file."));
        String key = url + " " + tag.asText("'tag'");
        if (!tags.containsKey(key)) {
            tags.put(
                    key,
                    new Repository(url, home.repositories())
                            .tip(tag.asText("'tag'"))
                            .sha1());
        }
        return requireNonNull(tags.get(key));
    }
}
