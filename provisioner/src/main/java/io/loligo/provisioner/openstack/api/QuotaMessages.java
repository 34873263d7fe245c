package io.loligo.provisioner.openstack.api;

import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Recognises the messages with which services report a full quota, in an error reply or in the fault of a server or
 * volume.
 */
public final class QuotaMessages {
    private static final Pattern FULL =
            Pattern.compile("(?i)quota|LimitExceeded|over ?(a )?limit|maximum number of|no more (floating )?IP");

    /**
     * Messages that resemble a full quota but are not: per-request limits, rate limits and nova's scheduler giving up.
     * Waiting for other jobs does not help with these.
     */
    private static final Pattern OTHER_LIMITS =
            Pattern.compile("(?i)maximum number of (retries|metadata)|metadata.items|\\brate\\b");

    /** Each pattern captures a quota's limit and the amount that the refused request asked for. */
    private static final List<Pattern> FIGURES = Stream.of(
                    "over limit of (?<limit>\\d+) due to current usage \\d+ and delta (?<asked>\\d+)",
                    "Requested (?<asked>\\d+), but already used \\d+ of (?<limit>\\d+)",
                    "Requested (?<asked>\\d+)G, quota is (?<limit>\\d+)G")
            .map(Pattern::compile)
            .toList();

    private static final Map<Allowance.Of, Pattern> VOLUME_LIMITS = Map.of(
            Allowance.Of.VOLUMES, Pattern.compile("volumes allowed \\((\\d+)\\)"),
            Allowance.Of.GIGABYTES, Pattern.compile("quota is (\\d+)G"));

    private QuotaMessages() {}

    public static boolean isFull(String words) {
        return FULL.matcher(words).find() && !OTHER_LIMITS.matcher(words).find();
    }

    /** Whether the figures in the message show that the job would not fit even if the whole quota were free. */
    public static boolean neverFits(String words, ToLongFunction<Allowance.Of> jobNeeds) {
        return FIGURES.stream()
                        .map(figures -> figures.matcher(words))
                        .anyMatch(found -> found.find()
                                && Double.parseDouble(found.group("asked")) > Double.parseDouble(found.group("limit")))
                || VOLUME_LIMITS.entrySet().stream()
                        .anyMatch(limit -> limit.getValue()
                                .matcher(words)
                                .results()
                                .anyMatch(found ->
                                        jobNeeds.applyAsLong(limit.getKey()) > Double.parseDouble(found.group(1))));
    }
}
