package io.loligo.cli.terminal;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.openstack.Preflight;
import io.loligo.runner.app.MachineTime;
import io.loligo.runner.app.RunSuite;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.store.MachineCost;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Shows what a run would do. */
public record DryRun(
        Planner.Survey survey, Preflight preflight, MachineTime time, int simultaneousJobs, List<String> problems) {
    record AsJson(
            List<JobEntry> jobs,
            List<KindEntry> kinds,
            int atOnce,
            String bindingLimit,
            Map<String, Integer> missingTasks,
            List<String> problems,
            double machineHours,
            MachineCost.Hours cost,
            int jobsWithHistory) {}

    record JobEntry(int id, String description) {}

    record KindEntry(String machines, List<Integer> jobs, Optional<Long> atOnce, String limit) {}

    public static DryRun of(RunSuite.Preview preview) {
        return new DryRun(
                preview.survey(), preview.preflight(), preview.time(), preview.simultaneousJobs(), preview.problems());
    }

    /** Prints the plan, and then throws if there are problems that would stop the run. */
    public void show(boolean json, Terminal terminal) {

        if (json) {
            terminal.json(new AsJson(
                    survey.jobs().stream()
                            .map(job -> new JobEntry(job.id(), job.job().description()))
                            .toList(),
                    preflight.kinds().stream()
                            .map(kind -> new KindEntry(kind.machines(), kind.jobs(), kind.atOnce(), kind.limit()))
                            .toList(),
                    atOnce(),
                    limit(),
                    survey.missingTasks(),
                    problems,
                    time.cost().hours().total(),
                    time.cost().hours(),
                    time.knownJobs()));
        } else {
            showText(terminal);
        }
        InputException.throwIfAny(problems);
    }

    private void showText(Terminal terminal) {
        terminal.result(Words.count(survey.jobs().size(), "job") + ":");
        survey.jobs()
                .forEach(job ->
                        terminal.result("%5d  %s".formatted(job.id(), job.job().description())));
        terminal.result("\nMachines:");
        preflight
                .kinds()
                .forEach(kind -> terminal.result("  " + Words.count(kind.jobs().size(), "job") + " on "
                        + kind.machines() + (kind.imageIsMissing() ? " (to be uploaded)" : "")
                        + kind.atOnce()
                                .map(count ->
                                        "; " + Words.count(count, "such job") + " would fit in the " + kind.limit())
                                .orElse("")));
        terminal.result("\nAt once: " + Words.count(atOnce(), "job")
                + (limit().isEmpty() ? "." : ", limited by " + limit() + "."));
        terminal.result(
                time.knownJobs() == 0
                        ? "Machine-hours: unknown, since none of these jobs has run here before."
                        : "Machine-hours: about " + time.cost().text() + ", from earlier runs of " + time.knownJobs()
                                + " of the jobs.");
        if (!survey.missingTasks().isEmpty()) {
            terminal.result("Missing tasks: "
                    + survey.missingTasks().entrySet().stream()
                            .map(task -> task.getKey() + " (" + Words.count(task.getValue(), "job") + ")")
                            .collect(joining(", ")));
        }
        terminal.result("Nothing was created.");
    }

    private int atOnce() {
        return Math.min(simultaneousJobs, preflight.atOnce());
    }

    private String limit() {
        return simultaneousJobs < preflight.atOnce()
                ? "--simultaneous-jobs"
                : preflight.bindingLimit().map(limit -> "the " + limit).orElse("");
    }
}
