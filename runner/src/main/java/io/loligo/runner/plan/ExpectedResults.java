package io.loligo.runner.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.Tested;
import io.loligo.runner.findings.Findings;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/**
 * The results that a job declares.
 *
 * @param variant a digest of the config, without what differs between two runs of the same test
 */
public record ExpectedResults(List<Glob> reports, Map<String, Findings.Better> metrics, String variant) {
    public static final String REPORTS = "reports";
    public static final String METRICS = "metrics";

    private static final List<String> VARYING_KEYS = List.of(
            "name",
            "timestamp",
            "seed",
            "subset",
            "no_nested_subset",
            "user",
            "owner",
            "email",
            "priority",
            "expire",
            "tube",
            "job_id",
            "description",
            "archive_path",
            "targets",
            "teuthology",
            "sleep_before_teardown",
            "interactive-on-error",
            JobSettings.PAUSE_ON_FAILURE,
            SuitePath.KEY,
            PlannedJob.FOUND_FILES,
            Tested.KEY);

    /** A pattern for files below {@code $TESTDIR/archive}. */
    public record Glob(String text, List<PathMatcher> matchers) {
        public boolean matches(Path relative) {
            return matchers.stream().anyMatch(matcher -> matcher.matches(relative));
        }
    }

    static ExpectedResults of(JobPlan plan) throws InterruptedException {
        Mapping keys = plan.job().without(plan.referenced());
        List<Glob> reports = plan.checked(
                () -> keys.get(REPORTS).map(Value::asOneOrMore).orElse(List.of()).stream()
                        .map(ExpectedResults::glob)
                        .toList(),
                List.of());
        Map<String, Findings.Better> metrics = plan.checked(() -> metrics(keys.mapping(METRICS)), Map.of());
        if (plan.roles().isEmpty() && !reports.isEmpty()) {
            plan.problems()
                    .add(keys.originOf(REPORTS)
                            + ": reports are read from the job's nodes, and it has none. Give it 'roles'.");
        }
        String variant = Hashing.farmHashFingerprint64()
                .hashBytes(plan.job().without(VARYING_KEYS).toString().getBytes(UTF_8))
                .toString();
        return new ExpectedResults(reports, metrics, variant);
    }

    private static Glob glob(Value written) {
        String text = written.asText("an item of 'reports'").replaceFirst("^(\\./)+", "");
        if (text.matches("[/$].*|(.*/)?\\.\\.(/.*)?|")) {
            throw written.origin()
                    .problem("a report's path starts below $TESTDIR/archive, as in junit.xml, but this is "
                            + written.kind() + ".");
        }
        try {
            // As in the shell and in git, **/ also stands for no directory at all.
            return new Glob(
                    text,
                    Stream.of(text, text.replace("**/", ""))
                            .distinct()
                            .map(pattern -> FileSystems.getDefault().getPathMatcher("glob:" + pattern))
                            .toList());
        } catch (PatternSyntaxException e) {
            throw written.origin().problem(written.kind() + " is not a glob: " + e.getDescription() + ".");
        }
    }

    private static Map<String, Findings.Better> metrics(Mapping written) {
        Map<String, Findings.Better> metrics = new LinkedHashMap<>();
        for (Entry<Value> entry : written.entries()) {
            String name = entry.key().text();
            String better = entry.value() instanceof Mapping keys
                    ? keys.allowOnly("the metric '" + name + "'", List.of("better"))
                            .text("better")
                            .orElse("")
                    : "";
            if (!better.matches("higher|lower") || !name.matches("\\S+")) {
                throw entry.key().origin().problem("a metric is one word with {better: higher} or {better: lower}.");
            }
            metrics.put(name, Findings.Better.valueOf(better.toUpperCase(Locale.ROOT)));
        }
        return metrics;
    }

    /** Whether the nodes' files must be fetched to read reports or metrics, even if they are not to be kept. */
    public boolean needsFiles() {
        return !reports.isEmpty() || !metrics.isEmpty();
    }
}
