package io.loligo.runner.app;

import io.loligo.runner.investigate.Bisection;
import io.loligo.runner.investigate.FailureRate;
import io.loligo.runner.plan.git.Repository;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The lines of an investigation's report, which is meant to be pasted into a bug report. */
final class InvestigationText {
    private static final int MAX_COMMITS = 10;
    private static final double LIKELY = 0.95;

    private final StringBuilder text = new StringBuilder();

    void line(String label, String value) {
        text.append("%-12s".formatted(label + ":"))
                .append(value.strip().replace("\n", "\n" + " ".repeat(12)))
                .append('\n');
    }

    void rate(FailureRate rate) {
        if (rate.runs() == 0) {
            line("Rate", "not known, since no try has passed or had this failure");
        } else if (rate.failures() == 0) {
            line("Rate", neverIn(rate));
        } else {
            line(
                    "Rate",
                    rate.failures() + " of " + rate.runs() + " tries, or "
                            + percent(rate.failures() / (double) rate.runs()) + " (95% interval: " + percent(rate.low())
                            + " to " + percent(rate.high()) + ")");
        }
    }

    private static String neverIn(FailureRate rate) {
        return "the failure did not occur in " + rate.runs() + " tries. That rules out a rate above "
                + percent(rate.high()) + ", with 95% confidence.";
    }

    void fragments(List<String> needed, List<String> undecided) {
        if (!needed.isEmpty() || undecided.isEmpty()) {
            line("Needs", needed.isEmpty() ? "none of the job's choices of fragments" : String.join(", ", needed));
        }
        if (!undecided.isEmpty()) {
            line("Undecided", String.join(", ", undecided));
        }
    }

    void commit(Bisection bisection, List<Repository.Revision> commits) {
        Bisection.Suspects suspects = bisection.suspects();
        // Rounded down, since 99.6% is not certainty.
        String confidence = "confidence " + (int) (100 * suspects.confidence()) + "%";
        if (!bisection.hasSeenFailure()) {
            line(
                    "Commit",
                    bisection.fruitlessTries().runs() == 0
                            ? "not known"
                            : "not found. On the bad commit, " + neverIn(bisection.fruitlessTries()));
        } else if (suspects.commits().equals(List.of(0))) {
            line(
                    "Commit",
                    "the good commit " + (suspects.confidence() < 1 ? "may fail too (" + confidence + ")" : "fails too")
                            + ", so the cause is older: " + describe(commits.get(0)));
        } else if (suspects.commits().size() == 1) {
            line(
                    "Commit",
                    (suspects.confidence() < LIKELY ? "not yet known. The likeliest is " : "")
                            + describe(commits.get(suspects.commits().get(0))) + " (" + confidence + ")");
        } else {
            line(
                    "Commit",
                    "one of these " + suspects.commits().size()
                            + ", which cannot be told apart because commits were skipped (" + confidence + ")\n"
                            + list(suspects.commits(), commits));
        }
        if (!bisection.skipped().isEmpty()) {
            line("Skipped", list(bisection.skipped(), commits));
        }
    }

    private static String list(List<Integer> places, List<Repository.Revision> commits) {
        return places.stream()
                        .limit(MAX_COMMITS)
                        .map(place -> describe(commits.get(place)))
                        .collect(Collectors.joining("\n"))
                + (places.size() > MAX_COMMITS ? "\nand " + (places.size() - MAX_COMMITS) + " more" : "");
    }

    private static String describe(Repository.Revision commit) {
        return commit.sha1() + " " + commit.subject();
    }

    private static String percent(double share) {
        return String.format(Locale.ROOT, share > 0 && share < 0.1 ? "%.1f%%" : "%.0f%%", 100 * share);
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
