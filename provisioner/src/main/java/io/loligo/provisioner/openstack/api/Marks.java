package io.loligo.provisioner.openstack.api;

import io.loligo.provisioner.RunMark;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Who made a resource, and for what. The marks go in its create request, so that a teardown needs no other record. */
public record Marks(String owner, String cluster, RunMark run, String job) {
    /** The job of a resource that all of a run's jobs share. */
    public static final String ALL_JOBS = "all";

    private static final List<String> KEYS = List.of("loligo-owner", "loligo-cluster", "loligo-run", "loligo-job");
    private static final String RUN_ID = "loligo-id";
    private static final String WORKER = "loligo-worker";
    /** Version 0.1.0 put a worker's id after the run's name. No name has a slash of its own. */
    private static final Pattern NAME_WITH_WORKER = Pattern.compile("(?s)(.*)/(.+)");

    private static final Pattern REUSABLE = Pattern.compile("m[0-9a-z]{5}");

    /** A reusable machine serves many jobs, so it has a name of its own in place of a job's number. */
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
