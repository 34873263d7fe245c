package io.loligo.facets.describe;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Role;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.suite.Commit;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Value;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Jobs as lines. A mistake that stops only a run, as in teuthology, gets a warning here. */
public final class JobListing {
    private final Requirements defaults;
    private final Optional<Commit> source;
    private final Consumer<String> warnings;
    private final Set<Object> keysSeen = new HashSet<>();
    private final StringBuilder json = new StringBuilder();

    public JobListing(Requirements siteDefaults, Optional<Commit> source, Consumer<String> warnings) {
        this.defaults = siteDefaults;
        this.source = source;
        this.warnings = warnings;
    }

    public String text(Job job) {
        check(job);
        return job.description();
    }

    /** With the problems that stop it from running. */
    public String json(Job job, Collection<String> problems) {
        String plain = json(job);
        return plain.substring(0, plain.length() - 1) + ",\"problems\":" + Fields.json(problems) + "}";
    }

    public String json(Job job) {
        json.setLength(0);
        CanonicalJson.string(job.description(), json.append("{\"description\":"));
        CanonicalJson.append(job.config(), json.append(",\"config\":"));
        json.append(",\"requirements\":");
        check(job).ifPresentOrElse(sizing -> append(sizing, job), () -> json.append("null"));
        source.ifPresent(commit -> CanonicalJson.string(commit.sha1(), json.append(",\"suite_sha1\":")));
        return json.append('}').toString();
    }

    private Optional<Sizing> check(Job job) {
        boolean newKeys = false;
        for (Entry<Value> entry : job.config().entries()) {
            newKeys |= keysSeen.add(entry.key().identity());
        }
        if (newKeys) {
            job.config().nearMisses(Job.VITAL_KEYS).forEach(warnings);
        }
        try {
            Sizing sizing = Sizing.of(job.config(), defaults);
            sizing.slips(job).forEach(warnings);
            return Optional.of(sizing);
        } catch (InputException e) {
            warnings.accept(Words.cause(e));
            return Optional.empty();
        }
    }

    private void append(Sizing sizing, Job job) {
        append(sizing.highest(job));
        if (sizing.isPerRole()) {
            json.append(",\"node_requirements\":[");
            List<List<Role>> nodes = job.roles();
            for (int node = 0; node < nodes.size(); node++) {
                json.append(node == 0 ? "" : ",");
                append(sizing.of(nodes.get(node)));
            }
            json.append(']');
        }
    }

    private void append(Requirements needs) {
        char separator = '{';
        for (Need need : Need.values()) {
            json.append(separator)
                    .append('"')
                    .append(need.label())
                    .append("\":")
                    .append(needs.amount(need));
            separator = ',';
        }
        json.append('}');
    }
}
