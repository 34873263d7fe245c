package io.loligo.facets.job;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.CanonicalJson;
import java.util.function.Consumer;

/** Jobs as lines of JSON. */
public record JobLines(Requirements siteDefaults, Consumer<String> warnings) {
    /** A mistake under {@code openstack} stops only a run, as in teuthology, so here it gives null and a warning. */
    public String of(Job job) {
        StringBuilder json = new StringBuilder("{\"description\":");
        CanonicalJson.string(job.description(), json);
        CanonicalJson.append(job.config(), json.append(",\"config\":"));
        json.append(",\"requirements\":");
        try {
            Requirements needs = siteDefaults.raisedBy(job.config());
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
        } catch (InputException e) {
            warnings.accept(Words.cause(e));
            json.append("null");
        }
        return json.append('}').toString();
    }
}
