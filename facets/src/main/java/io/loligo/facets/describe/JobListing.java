package io.loligo.facets.describe;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.suite.Commit;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import java.util.Collection;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Formats each job as one line of text or JSON. A mistake that would stop a run, as it does in teuthology, only causes
 * a warning here.
 */
public final class JobListing {
    private static final int MAX_SIZINGS = 1000;

    private final Requirements defaults;
    private final Optional<Commit> source;
    private final Consumer<String> warnings;
    private final Set<Object> keysSeen = new HashSet<>();
    /** Caches sizings by the job's {@code openstack} value, which many jobs share. */
    private final IdentityHashMap<Value, KnownSizing> sizings = new IdentityHashMap<>();

    private final CanonicalJson json = new CanonicalJson();

    /** A cached sizing. {@code json} holds its requirements, and applies only if they are the same for every node. */
    private record KnownSizing(Sizing sizing, String json) {}

    public JobListing(Requirements siteDefaults, Optional<Commit> source, Consumer<String> warnings) {
        this.defaults = siteDefaults;
        this.source = source;
        this.warnings = warnings;
    }

    public String text(Job job) {
        check(job);
        return job.description();
    }

    /** Returns the job as a line of JSON, in a buffer that the next call overwrites. */
    public CanonicalJson json(Job job) {
        begin(job);
        json.raw("}");
        return json;
    }

    /** Like {@link #json(Job)}, but adds the problems that stop the job from running. */
    public CanonicalJson json(Job job, Collection<String> problems) {
        begin(job);
        json.raw(",\"problems\":" + Fields.json(problems) + "}");
        return json;
    }

    private void begin(Job job) {
        json.clear();
        json.raw("{\"description\":");
        json.string(job.description());
        json.raw(",\"config\":");
        json.value(job.config());
        json.raw(",\"requirements\":");
        json.raw(check(job).map(sizing -> requirements(sizing, job)).orElse("null"));
        source.ifPresent(commit -> {
            json.raw(",\"suite_sha1\":");
            json.string(commit.sha1());
        });
    }

    private Optional<KnownSizing> check(Job job) {
        boolean newKeys = false;
        for (Entry<Value> entry : job.config().entries()) {
            newKeys |= keysSeen.add(entry.key().identity());
        }
        if (newKeys) {
            job.config().nearMisses(Job.VITAL_KEYS).forEach(warnings);
        }
        try {
            KnownSizing known = sizing(job);
            known.sizing.slips(job).forEach(warnings);
            return Optional.of(known);
        } catch (InputException e) {
            warnings.accept(Words.cause(e));
            return Optional.empty();
        }
    }

    private KnownSizing sizing(Job job) {
        if (sizings.size() > MAX_SIZINGS) {
            sizings.clear();
        }
        return sizings.computeIfAbsent(job.config().get("openstack").orElse(Mapping.EMPTY), any -> {
            Sizing sizing = Sizing.of(job.config(), defaults);
            return new KnownSizing(sizing, object(sizing.of(List.of())));
        });
    }

    private static String requirements(KnownSizing known, Job job) {
        Sizing sizing = known.sizing;
        return sizing.isPerRole()
                ? object(sizing.highest(job)) + ",\"node_requirements\":"
                        + job.roles().stream()
                                .map(node -> object(sizing.of(node)))
                                .collect(joining(",", "[", "]"))
                : known.json;
    }

    private static String object(Requirements needs) {
        return Stream.of(Need.values())
                .map(need -> '"' + need.label() + "\":" + needs.amount(need))
                .collect(joining(",", "{", "}"));
    }
}
