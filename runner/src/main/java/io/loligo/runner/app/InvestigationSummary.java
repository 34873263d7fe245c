package io.loligo.runner.app;

import io.loligo.facets.Words;
import io.loligo.runner.investigate.Bisection;
import io.loligo.runner.investigate.Observation;
import io.loligo.runner.investigate.Reduction;
import io.loligo.runner.investigate.Search;
import io.loligo.runner.results.report.ResultsText;
import io.loligo.runner.store.MachineCost;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.task.Command;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Builds the report from an investigation's state.
 *
 * @param name the name of the run that holds the tries
 * @param tries the result of each try
 * @param spent the number of all tries, including stopped ones and those of an earlier range of commits
 * @param stopped true if no more tries will start
 */
record InvestigationSummary(
        Investigation.Subject subject,
        String name,
        Search search,
        Optional<Bisection> bisection,
        List<Observation> tries,
        int spent,
        boolean stopped) {
    InvestigationReport report(double hours, Path jobFile) {
        Optional<Bisection.Suspects> suspects =
                bisection.filter(Bisection::hasSeenFailure).map(Bisection::suspects);
        boolean goodFails = suspects.filter(found -> found.commits().equals(List.of(0)) && found.confidence() >= 1)
                .isPresent();
        List<String> ids = ids(suspects.map(Bisection.Suspects::commits)
                .filter(places -> !places.equals(List.of(0)))
                .orElse(List.of()));
        Stream<String> flags = subject.runFlags().stream().flatMap(flag -> Stream.of(flag.split("=", 2)));
        String command = command(Stream.of(Stream.of("run"), flags, Stream.of(jobFile.toString()))
                .flatMap(words -> words)
                .toList());
        return new InvestigationReport(
                name,
                spent,
                count(Observation.FAILED),
                unrelated(),
                InvestigationReport.Rate.of(search.rate()),
                fragments(Reduction::needed),
                fragments(Reduction::undecided),
                ids.stream().findFirst().filter(any -> ids.size() == 1),
                suspects.map(Bisection.Suspects::confidence),
                ids,
                ids(bisection.map(Bisection::skipped).orElse(List.of())),
                goodFails,
                search.isComplete(),
                hours,
                jobFile,
                command,
                text(hours, command));
    }

    private String text(double hours, String command) {
        StoredJob job = subject.job();
        InvestigationText text = new InvestigationText();
        text.line("Job", job.description() + " (job " + job.id() + " of " + job.run() + ")");
        text.line("Failure", Words.plain(ResultsText.cause(job)));
        text.rate(search.rate());
        variants().ifPresent(any -> text.fragments(fragments(Reduction::needed), fragments(Reduction::undecided)));
        bisection.ifPresent(
                found -> text.commit(found, subject.range().orElseThrow().commits()));
        subject.hints().forEach(text::line);
        text.line(
                "Spent",
                spent + (spent == 1 ? " try" : " tries")
                        + (unrelated() == 0 ? "" : " (" + unrelated() + " of them no evidence)") + " and "
                        + MachineCost.format(hours) + " machine-hours");
        text.line("Reproduce", command);
        if (stopped && !search.isComplete()) {
            text.line("To go on", command(List.of("investigate", job.run(), Integer.toString(job.id()), "--resume")));
        }
        return text.toString();
    }

    /**
     * Returns the variants only once the failure has been reproduced, since nothing is known about its fragments before
     * then.
     */
    private Optional<JobVariants> variants() {
        return subject.variants().filter(any -> search.rate().failures() > 0);
    }

    private List<String> fragments(Function<Reduction, List<Integer>> which) {
        return variants()
                .map(known -> known.names(which.apply(known.reduction())))
                .orElse(List.of());
    }

    private List<String> ids(List<Integer> places) {
        return places.stream()
                .map(place -> subject.range().orElseThrow().commits().get(place).sha1())
                .toList();
    }

    private int unrelated() {
        return spent - count(Observation.FAILED) - count(Observation.PASSED);
    }

    private int count(Observation kind) {
        return Collections.frequency(tries, kind);
    }

    private static String command(List<String> words) {
        return UserOutput.program() + " " + Command.quote(words);
    }
}
