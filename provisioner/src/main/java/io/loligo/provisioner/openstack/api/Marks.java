package io.loligo.provisioner.openstack.api;

import io.loligo.provisioner.RunMark;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * The labels that say who created a resource, and for which run and job. They are sent in the create request, so a
 * teardown needs no other record.
 */
public record Marks(String owner, String cluster, RunMark run, String job) {
    /** The job name for a resource that all of a run's jobs share. */
    public static final String ALL_JOBS = "all";

    private static final List<String> KEYS = List.of("loligo-owner", "loligo-cluster", "loligo-run", "loligo-job");
    private static final String RUN_ID = "loligo-id";
    private static final String WORKER = "loligo-worker";
    /**
     * Version 0.1.0 appended a slash and the worker's id to the run's name. Run names never contain a slash otherwise.
     */
    private static final Pattern NAME_WITH_WORKER = Pattern.compile("(?s)(.*)/(.+)");

    private static final Pattern REUSABLE = Pattern.compile("m[0-9a-z]{5}");

    /**
     * Returns a name for a reusable machine. Such a machine runs many jobs, so its marks hold this name in place of a
     * job number.
     */
    public static String newMachineName() {
        return "m" + StringUtils.leftPad(StringUtils.right(RunMark.newId(), 5), 5, '0');
    }

    /** Whether these are the marks of one reusable machine. Its {@link #job} stays the same from run to run. */
    public boolean isReusable() {
        return REUSABLE.matcher(job).matches();
    }

    public Labels labels() {
        Labels labels = new Labels(Map.of())
                .with(KEYS.get(0), owner)
                .with(KEYS.get(1), cluster)
                .with(KEYS.get(2), run.name())
                .with(KEYS.get(3), job);
        labels = run.id().isEmpty() ? labels : labels.with(RUN_ID, run.id());
        return run.worker().isEmpty() ? labels : labels.with(WORKER, run.worker());
    }

    static Optional<Marks> of(Labels labels) {
        List<String> values =
                KEYS.stream().flatMap(key -> labels.get(key).stream()).toList();
        if (values.size() < KEYS.size()) {
            return Optional.empty();
        }
        Matcher old = NAME_WITH_WORKER.matcher(values.get(2));
        RunMark run = old.matches() && labels.get(RUN_ID).isEmpty()
                ? new RunMark(old.group(1), "", old.group(2))
                : new RunMark(
                        values.get(2),
                        labels.get(RUN_ID).orElse(""),
                        labels.get(WORKER).orElse(""));
        return Optional.of(new Marks(values.get(0), values.get(1), run, values.get(3)));
    }
}
