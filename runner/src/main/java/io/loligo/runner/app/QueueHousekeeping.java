package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.site.ReportSettings;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.BackgroundTasks;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultsText;
import io.loligo.runner.results.report.RunFiles;
import io.loligo.runner.schedule.Recovery;
import io.loligo.runner.store.Claims;
import io.loligo.runner.store.JobQueue;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** What every worker does for the queue besides running jobs, so that the queue needs no service of its own. */
final class QueueHousekeeping {
    private final Workspace workspace;
    private final List<String> tubes;
    private final Path archive;
    private final BackgroundTasks chores;
    private final Consumer<String> log;
    private final Recovery recovery;
    private final Set<String> examinedKinds = new HashSet<>();

    QueueHousekeeping(
            Workspace workspace, List<String> tubes, Path archive, BackgroundTasks chores, Consumer<String> log) {
        this.workspace = workspace;
        this.tubes = tubes;
        this.archive = archive;
        this.chores = chores;
        this.log = log;
        this.recovery = new Recovery(workspace.store(), new SavedVerdicts(), log);
    }

    void run() {
        recovery.recoverJobsOfLostWorkers();
        logUnmetDemands();
        JobQueue queue = workspace.store().queue();
        queue.expire();
        queue.takeEnded(archive).forEach((run, recipients) -> chores.start("reports", () -> report(run, recipients)));
    }

    /**
     * Logs the jobs that need more machines than the inventory has, once for each kind of job. Otherwise the worker
     * would seem to hang.
     */
    private void logUnmetDemands() {
        Store store = workspace.store();
        for (Claims.QueueHead head : store.claims().heads(tubes)) {
            if (examinedKinds.add(head.kind())
                    && head.demand().exceeds(store.hosts().all())) {
                log.accept("Job " + head.job() + " of " + head.run() + " waits for " + head.demand()
                        + ", more than the inventory has.");
            }
        }
    }

    private void report(String run, Optional<String> asked) {
        Results results = Results.of(workspace.store(), workspace.store().runs().find(run));
        ReportSettings settings = workspace.site().reports();
        log.accept(ResultsText.subject(results.run()));
        for (Runnable step : List.<Runnable>of(
                () -> new SavedVerdicts()
                        .writeJobCount(results.run().archive(), results.run().total()),
                () -> recovery.completeArchive(run),
                () -> RunFiles.write(results),
                () -> asked.or(() -> settings.recipient()
                                .filter(any -> settings.smtp().isPresent()))
                        .ifPresent(recipients -> workspace.mail().sendResults(results, recipients)))) {
            try {
                step.run();
            } catch (UnavailableException | InputException e) {
                log.accept(Words.cause(e));
            }
        }
    }
}
