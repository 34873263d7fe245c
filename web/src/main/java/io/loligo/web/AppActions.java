package io.loligo.web;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.suite.Filters;
import io.loligo.facets.suite.Platform;
import io.loligo.facets.suite.Selection;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.app.BuildChoice;
import io.loligo.runner.app.ChosenCloud;
import io.loligo.runner.app.CloudRequest;
import io.loligo.runner.app.CollectedOutput;
import io.loligo.runner.app.ExpandSuite;
import io.loligo.runner.app.JobChanges;
import io.loligo.runner.app.JobSelection;
import io.loligo.runner.app.LockMachines;
import io.loligo.runner.app.Outcome;
import io.loligo.runner.app.QueueJobs;
import io.loligo.runner.app.Rerun;
import io.loligo.runner.app.RunInBackground;
import io.loligo.runner.app.SuiteLocation;
import io.loligo.runner.app.TearDown;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.store.StoredRun;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Implements the page's buttons with the same calls that the command line makes. */
public record AppActions(Workspace workspace) implements Actions {
    private interface Call {
        boolean succeeds(Workspace ofVisitor) throws InterruptedException;
    }

    @Override
    public Reply rerun(StoredRun run, Optional<Integer> job, String owner) throws InterruptedException {
        return call(ofVisitor -> {
            if (!run.placement().isQueue()) {
                return new RunInBackground(ofVisitor).rerun(run, job) == Outcome.PASSED;
            }
            Rerun.Request which =
                    new Rerun.Request(run.name(), Set.of(), job.map(Set::of).orElse(Set.of()));
            return new QueueJobs(ofVisitor, QueueJobs.Request.of(Mapping.EMPTY, owner))
                    .rerun(which, 0)
                    .isPresent();
        });
    }

    @Override
    public Reply investigate(StoredRun run, int job) throws InterruptedException {
        return call(ofVisitor -> new RunInBackground(ofVisitor).investigate(run, job) == Outcome.PASSED);
    }

    @Override
    public Reply tearDown(StoredRun run) throws InterruptedException {
        return call(ofVisitor ->
                new TearDown(ofVisitor, ChosenCloud.of(ofVisitor, CloudRequest.of(run.placement()), true))
                                .run(TearDown.Request.ofRun(run.name()))
                        == Outcome.PASSED);
    }

    @Override
    public Reply setLock(String host, boolean locked, String owner) throws InterruptedException {
        return call(ofVisitor -> LockMachines.setOne(ofVisitor, host, locked, owner) == Outcome.PASSED);
    }

    @Override
    public Reply schedule(Map<String, String> form, String owner) throws InterruptedException {
        Function<String, Optional<String>> field =
                name -> Optional.ofNullable(form.get(name)).map(String::strip).filter(text -> !text.isEmpty());
        return call(ofVisitor -> {
            Mapping keys = Mapping.of(
                    Fields.given("machine_type", field.apply("machine-type"), "priority", number("priority", field)),
                    Origin.FLAGS);
            QueueJobs queue = new QueueJobs(ofVisitor, QueueJobs.Request.of(keys, owner));
            if (field.apply("job").isEmpty()) {
                return queue.suite(suite(field, ofVisitor), 0).isPresent();
            }
            Mapping job = JobFiles.pasted(form.getOrDefault("job", ""), ofVisitor.output()::warn);
            return queue.jobs(List.of(job), field.apply("name"), Optional.empty(), List.of(), JobChanges.none())
                    .isPresent();
        });
    }

    private static ExpandSuite.Request suite(Function<String, Optional<String>> field, Workspace ofVisitor) {
        Selection selection = new Selection(
                JobSelection.newSeed(),
                Subset.WHOLE,
                true,
                new Filters(Filters.keywords(field.apply("filter").orElse("")), List.of(), List.of(), true),
                Platform.of("x86_64", Optional.empty(), Optional.empty()),
                false,
                number("limit", field).orElse(0));
        return new ExpandSuite.Request(
                field.apply("suite").orElseThrow(() -> new InputException("Name a suite, or paste a job.")),
                new SuiteLocation(
                        Optional.empty(),
                        field.apply("suite-repo"),
                        field.apply("suite-branch"),
                        Optional.empty(),
                        SuiteLocation.USUAL_RELPATH),
                BuildChoice.USUAL,
                new JobSelection(selection, true, ofVisitor.output()),
                1,
                Optional.empty(),
                List.of(),
                JobChanges.none());
    }

    private static Optional<Integer> number(String name, Function<String, Optional<String>> field) {
        Optional<String> text = field.apply(name);
        if (text.filter(digits -> !digits.matches("[0-9]{1,9}")).isPresent()) {
            throw new InputException("The " + name + " must be a number of 0 or more.");
        }
        return text.map(Integer::valueOf);
    }

    /** Runs the call, and collects all its output and errors into the reply. */
    private Reply call(Call call) throws InterruptedException {
        CollectedOutput output = new CollectedOutput();
        boolean succeeded = false;
        try {
            succeeded = call.succeeds(workspace.withOutput(output));
        } catch (InputException | UnavailableException e) {
            output.error(Words.cause(e));
        }
        return new Reply(succeeded, output.text());
    }
}
