package io.loligo.runner.plan;

import io.loligo.facets.job.Role;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Step;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The settings for what happens before, around and after a job's tasks.
 *
 * @param compressFrom the size in bytes from which a fetched file is compressed
 * @param ignoredKernelLines kernel log lines to ignore, besides those that always are
 * @param pauseOnFailure zero for no pause
 * @param first the step that runs before all others
 * @param prepare the steps for each machine that has no ready marker
 * @param kernel the step that runs after {@code prepare}, and before the watch for core dumps and kernel faults begins
 */
public record JobSettings(
        Optional<String> testPath,
        boolean archiveOnError,
        long compressFrom,
        Duration sleepBeforeTeardown,
        Duration pauseOnFailure,
        Duration maxJobTime,
        List<Pattern> ignoredKernelLines,
        Optional<Step> onError,
        Step first,
        List<Step> prepare,
        Step kernel,
        JobEnvironment environment,
        ExpectedResults expected) {
    public static final String PAUSE_ON_FAILURE = "pause-on-failure";

    /** The one role of a machine while it is being prepared. */
    public static final Role PREPARED_ROLE = new Role("node.0");

    private static final Pattern SIZE =
            Pattern.compile("(?i)\\s*([0-9]{1,15}(?:\\.[0-9]+)?)\\s*(?:([KMGT])(i?))?(?:B|bytes?)?\\s*");

    static JobSettings of(JobPlan plan, Site site, List<Step> prepare, JobEnvironment environment)
            throws InterruptedException {
        Mapping job = plan.job();
        Step first = plan.unlisted("console_log", Mapping.EMPTY);
        Step interactive = plan.unlisted("interactive", Mapping.EMPTY);
        Mapping kernel = Mapping.of(Map.of("kernel", job.get("kernel").orElse(Mapping.EMPTY)), job.origin());
        boolean wantsKernel = job.get("kernel").isPresent()
                || job.mapping("overrides").get("kernel").isPresent();
        Step installsKernel = wantsKernel ? plan.entry(kernel) : Step.NOTHING;
        Mapping keys = job.without(plan.referenced());
        plan.checked(
                () -> keys.get("reuse").filter(Scalar.class::isInstance).flatMap(any -> keys.flag("reuse")),
                Optional.<Boolean>empty());
        return new JobSettings(
                plan.checked(() -> job.text("test_path").or(site::testPath), Optional.empty()),
                plan.checked(() -> job.flag("archive-on-error").orElse(false), false),
                plan.checked(
                        () -> job.get("log-compress-min-size")
                                .map(JobSettings::bytes)
                                .orElse(128_000_000L),
                        0L),
                plan.checked(() -> job.duration("sleep_before_teardown").orElse(Duration.ZERO), Duration.ZERO),
                plan.checked(() -> keys.duration(PAUSE_ON_FAILURE).orElse(Duration.ZERO), Duration.ZERO),
                plan.checked(() -> job.duration("max_job_time").orElse(site.maxJobTime()), site.maxJobTime()),
                plan.checked(
                        () -> plan
                                .overridden("syslog", job.mapping("syslog"))
                                .allowOnly("'syslog'", List.of("ignorelist"))
                                .list("ignorelist")
                                .stream()
                                .map(line -> line.asPattern("an item of 'ignorelist'"))
                                .toList(),
                        List.of()),
                plan.checked(
                        () -> job.flag("interactive-on-error")
                                .filter(wanted -> wanted)
                                .map(wanted -> interactive),
                        Optional.empty()),
                first,
                prepare,
                installsKernel,
                environment,
                ExpectedResults.of(plan));
    }

    JobSettings with(JobEnvironment other) {
        return new JobSettings(
                testPath,
                archiveOnError,
                compressFrom,
                sleepBeforeTeardown,
                pauseOnFailure,
                maxJobTime,
                ignoredKernelLines,
                onError,
                first,
                prepare,
                kernel,
                other,
                expected);
    }

    private static long bytes(Value size) {
        Matcher parts = SIZE.matcher(size.asText("'log-compress-min-size'"));
        if (!parts.matches()) {
            throw size.origin()
                    .problem(
                            "'log-compress-min-size' must be a size, as in 128MB or 1GiB, but is " + size.kind() + ".");
        }
        int steps =
                parts.group(2) == null ? 0 : 1 + "KMGT".indexOf(parts.group(2).toUpperCase(Locale.ROOT));
        return Math.round(Double.parseDouble(parts.group(1))
                * Math.pow(steps > 0 && !parts.group(3).isEmpty() ? 1024 : 1000, steps));
    }
}
