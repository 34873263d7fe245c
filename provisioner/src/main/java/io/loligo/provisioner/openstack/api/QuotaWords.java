package io.loligo.provisioner.openstack.api;

import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The ways in which the services say that a quota is full: in a refusal, or in the fault of a server or volume. */
public final class QuotaWords {
    private static final Pattern FULL =
            Pattern.compile("(?i)quota|LimitExceeded|over ?(a )?limit|maximum number of|no more (floating )?IP");

    /** Limits on a single request, and nova's scheduler giving up. No other job frees those. */
    private static final Pattern NOT_A_POOL =
            Pattern.compile("(?i)maximum number of (retries|metadata)|metadata.items|\\brate\\b");

    /** Each pattern finds a limit, and what the refused request alone would have taken. */
    private static final List<Pattern> FIGURES = Stream.of(
                    "over limit of (?<limit>\\d+) due to current usage \\d+ and delta (?<asked>\\d+)",
                    "Requested (?<asked>\\d+), but already used \\d+ of (?<limit>\\d+)",
                    "Requested (?<asked>\\d+)G, quota is (?<limit>\\d+)G")
            .map(Pattern::compile)
            .toList();

    private static final Map<Allowance.Of, Pattern> VOLUME_LIMITS = Map.of(
            Allowance.Of.VOLUMES, Pattern.compile("volumes allowed \\((\\d+)\\)"),
            Allowance.Of.GIGABYTES, Pattern.compile("quota is (\\d+)G"));

    private QuotaWords() {}

    public static boolean isFull(String words) {
        return FULL.matcher(words).find() && !NOT_A_POOL.matcher(words).find();
    }

    /** Whether the figures show that the job would not fit even if the quota were all free. */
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
