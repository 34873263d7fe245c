package io.loligo.runner.app;

import com.google.common.net.HostAndPort;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.Controllers;
import io.loligo.provisioner.openstack.login.Secret;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.machines.CloudMachines;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.remote.ssh.WrongHostKey;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.TaskFailure;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Implements {@code --controller}: hands a run to the controller, and later fetches its results. */
record ControllerRuns(Workspace workspace, ChosenCloud chosen) {
    private static final Duration CREDENTIAL_LIFE = Duration.ofDays(30);

    /**
     * Queues a run on the controller, and boots the controller if there is none. {@code flags} are the cloud flags as
     * typed; they reach the worker only if this call boots the controller.
     */
    void hand(String run, String runOwner, List<PlannedJob> jobs, MachineUse machines, List<String> flags)
            throws InterruptedException {
        if (chosen.isLocal()) {
            throw new InputException("--controller needs a real cloud. On the local one, --detach does the same.");
        }
        if (jobs.stream()
                .anyMatch(job -> !job.settings().environment().secrets().isEmpty())) {
            throw new InputException(
                    "A worker reads secrets on its own host, and the controller has none. Run jobs with 'secrets' without --controller.");
        }
        chosen.provisioner().check(CloudMachines.requests(Run.needs(RunMark.of(run, RunMark.newId()), jobs)));
        Controllers controllers = new Controllers(chosen.enter());
        Optional<Controllers.Found> existing = controllers.find();
        Duration life =
                workspace.site().lab().controller().duration("credential_life").orElse(CREDENTIAL_LIFE);
        // Create the credential before the boot, since not every account is allowed to create one.
        Map<String, Secret> credential = existing.isPresent()
                        && controllers.hasCredentialUntil(Instant.now().plus(life.dividedBy(2)))
                ? Map.of()
                : controllers.newCredential(Instant.now().plus(life));
        try (Ssh ssh = workspace.newSsh()) {
            Controllers.Found found =
                    existing.isPresent() ? existing.get() : boot(controllers, ssh, workerFlags(machines, flags));
            try (AdminConnection connection = connect(found.machine(), List.of(found.hostKey()), ssh)) {
                Controller controller = new Controller(connection);
                for (Map.Entry<String, Secret> file : credential.entrySet()) {
                    controller.write(file.getKey(), file.getValue().reveal());
                }
                controller.queue(
                        run,
                        runOwner,
                        jobs.stream()
                                .map(PlannedJob::job)
                                .map(job -> job.with(workspace.seals().open(job.config())))
                                .toList(),
                        machines.retries());
                SshAddress address = found.machine().ssh();
                URI page = URI.create("http://" + HostAndPort.fromParts(address.host(), PageAddress.DEFAULT_PORT)
                        + "/?token=" + controller.token());
                workspace
                        .output()
                        .result("The controller has the run " + run + ", with " + Words.count(jobs.size(), "job")
                                + ". You can close this machine.");
                workspace.output().result("Page:     " + PageAddress.ofRun(page, run));
                workspace
                        .output()
                        .result("Shell:    "
                                + Command.quote(List.of(
                                        "ssh",
                                        "-i",
                                        chosen.identity().file().toString(),
                                        address.user() + "@" + address.host())));
                workspace
                        .output()
                        .result("To fetch the results and delete it:\n  " + UserOutput.program() + " "
                                + chosen.placement(List.of(), false).teardown());
            }
        }
    }

    private List<String> workerFlags(MachineUse machines, List<String> flags) {
        List<String> words = new ArrayList<>(List.of(
                "--cluster=" + chosen.cluster(),
                "--keep=" + machines.retention().keep(),
                "--simultaneous-jobs=" + machines.simultaneousJobs().orElse(MachineUse.MAX_AUTOMATIC_JOBS)));
        flags.stream()
                .filter(flag -> flag.matches("(?s)--(key-name|image|throttle|keep-for|boot-timeout)=.*"))
                .forEach(words::add);
        machines.retention()
                .reuse(workspace.site())
                .ifPresent(reuse -> words.addAll(
                        List.of("--reuse", "--idle-time=" + reuse.idleTime().toSeconds())));
        chosen.owner().ifPresent(name -> words.add("--owner=" + name));
        return words;
    }

    private Controllers.Found boot(Controllers controllers, Ssh ssh, List<String> workerFlags)
            throws InterruptedException {
        Site site = workspace.site();
        workspace.output().progress("Booting the controller.");
        Lease lease = controllers.boot(
                Requirements.BUILT_IN
                        .replacedBy(Mapping.EMPTY.with("machine", Map.of("ram", 2000)))
                        .replacedBy(site.lab().controller()),
                chosen.bootOptions(),
                PageAddress.DEFAULT_PORT,
                new EventProgress(event -> {
                    if (event instanceof Event.Entered step) {
                        workspace.output().progress(step.status().word() + " " + step.detail());
                    }
                }));
        Machine machine = lease.machines().get(0);
        try (AdminConnection connection = connect(machine, List.of(), ssh)) {
            List<String> vouchedFor = lease.hostKeys(machine);
            if (vouchedFor.isEmpty()) {
                workspace
                        .output()
                        .warn("The cloud does not show the controller's host key, so it was pinned on first use.");
            } else if (!vouchedFor.contains(connection.hostKey())) {
                throw new WrongHostKey(machine.ssh(), connection.hostKey(), "on its console");
            }
            workspace.output().progress("Installing Loligo there.");
            new Controller(connection)
                    .install(
                            Path.of(System.getProperty("java.class.path"))
                                    .toAbsolutePath()
                                    .resolveSibling(""),
                            site,
                            workspace.environment());
            new Controller(connection).start(site, chosen.bootOptions().cloud(), PageAddress.DEFAULT_PORT, workerFlags);
            Controllers.Found found = new Controllers.Found(machine, connection.hostKey());
            controllers.markReady(found);
            return found;
        } catch (InterruptedException | RuntimeException e) {
            Concurrently.shielded(() -> {
                chosen.enter().tearDown(marks -> marks.run().equals(Controllers.RUN), gone -> {});
                controllers.deleteCredentials(name -> {}, workspace.output()::warn);
            });
            throw e;
        }
    }

    /**
     * Fetches the controller's results before a teardown. Throws if results would be lost, unless {@code force} is
     * true.
     */
    void fetchResults(boolean force) throws InterruptedException {
        Optional<Controllers.Found> found = new Controllers(chosen.enter()).find();
        if (found.isEmpty()) {
            return;
        }
        try (Ssh ssh = workspace.newSsh();
                AdminConnection connection =
                        connect(found.get().machine(), List.of(found.get().hostKey()), ssh)) {
            Controller controller = new Controller(connection);
            List<String> unfinished = force ? List.of() : controller.unfinishedRuns();
            if (!unfinished.isEmpty()) {
                throw new InputException("The controller is still running " + Words.choices(unfinished)
                        + ", so nothing was deleted. Wait, or add --force.");
            }
            for (Path directory : controller.fetch(
                    workspace.home().archive(),
                    name -> workspace.output().warn("Skipped " + name + ": it leads out of the archive."))) {
                ArchivedRun run = ArchivedRun.read(directory);
                // The results are safe in the archive, so a store that cannot take them must not keep the controller
                // running.
                Optional<String> tally = workspace.ifStoreWorks(store -> {
                    run.importInto(store);
                    return store.runs().find(run.run().name()).tally();
                });
                workspace
                        .output()
                        .result("Fetched " + directory + ": "
                                + tally.orElse(run.run().tally()));
            }
        } catch (UnavailableException | TaskFailure e) {
            if (!force) {
                throw new UnavailableException(
                        "The controller's results could not be fetched, so nothing was deleted. " + Words.cause(e)
                                + " To do without them, add --force.",
                        e);
            }
            workspace.output().warn("The controller's results are lost: " + Words.cause(e));
        }
    }

    private AdminConnection connect(Machine machine, List<String> hostKeys, Ssh ssh) throws InterruptedException {
        Route route = chosen.access(ssh).routes().apply(machine).withHostKeys(hostKeys);
        return new AdminConnection(
                machine, new Access(ssh, any -> route, chosen.bootOptions().timeout()));
    }
}
