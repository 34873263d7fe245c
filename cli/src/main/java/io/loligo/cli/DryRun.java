package io.loligo.cli;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Fields;
import io.loligo.provisioner.openstack.Preflight;
import io.loligo.runner.app.MachineTime;
import io.loligo.runner.app.RunSuite;
import io.loligo.runner.plan.Planner;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Shows what a run would do. */
record DryRun(
        Planner.Survey survey, Preflight preflight, MachineTime time, int simultaneousJobs, List<String> problems) {
    static DryRun of(RunSuite.Preview preview) {
        return new DryRun(
                preview.survey(), preview.preflight(), preview.time(), preview.simultaneousJobs(), preview.problems());
    }

    /** Then it throws what would stop the run. */
    void show(boolean json) {

        if (json) {
            Terminal.json(Map.of(
                    "jobs",
                    survey.jobs().stream()
                            .map(job -> Map.of(
                                    "id", job.id(), "description", job.job().description()))
                            .toList(),
                    "kinds",
                    preflight.kinds().stream()
                            .map(kind -> Fields.of(
                                    "machines",
                                    kind.machines(),
                                    "jobs",
                                    kind.jobs(),
                                    "at_once",
                                    kind.atOnce(),
                                    "limit",
                                    kind.limit()))
                            .toList(),
                    "at_once",
                    atOnce(),
                    "binding_limit",
                    limit(),
                    "missing_tasks",
                    survey.missingTasks(),
                    "problems",
                    problems,
                    "machine_hours",
                    time.hours(),
                    "jobs_with_history",
                    time.knownJobs()));
        } else {
            showText();
        }
        InputException.throwIfAny(problems);
    }

    private void showText() {
        Terminal.result(Words.count(survey.jobs().size(), "job") + ":");
        survey.jobs()
                .forEach(job ->
                        Terminal.result("%5d  %s".formatted(job.id(), job.job().description())));
        Terminal.result("\nMachines:");
        preflight
                .kinds()
                .forEach(kind -> Terminal.result("  " + Words.count(kind.jobs().size(), "job") + " on "
                        + kind.machines() + (kind.imageIsMissing() ? " (to be uploaded)" : "")
                        + kind.atOnce()
                                .map(count ->
                                        "; " + Words.count(count, "such job") + " would fit in the " + kind.limit())
                                .orElse("")));
        Terminal.result("\nAt once: " + Words.count(atOnce(), "job")
                + (limit().isEmpty() ? "." : ", limited by " + limit() + "."));
        Terminal.result(
                time.knownJobs() == 0
                        ? "Machine-hours: unknown, since none of these jobs has run here before."
                        : String.format(
                                Locale.ROOT,
                                "Machine-hours: about %.2f, from earlier runs of %d of the jobs.",
                                time.hours(),
                                time.knownJobs()));
        if (!survey.missingTasks().isEmpty()) {
            Terminal.result("Missing tasks: "
                    + survey.missingTasks().entrySet().stream()
                            .map(task -> task.getKey() + " (" + Words.count(task.getValue(), "job") + ")")
                            .collect(joining(", ")));
        }
        Terminal.result("Nothing was created.");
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
