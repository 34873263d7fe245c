package io.loligo.runner.app;

import io.loligo.facets.Environment;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.ListeningWatcher;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.store.Demand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Someone who makes the application's calls in this process, from a home of their own. */
final class AppUser {
    final CollectedOutput output = new CollectedOutput();
    final Workspace workspace;
    final Path home;

    private final CloudRequest cloud;

    /** {@code cloudDirectory} is that of a local cloud, which the user's clouds.yaml names as if it were a real one. */
    AppUser(Path home, Path cloudDirectory, String cluster) throws IOException {
        this.home = Files.createDirectories(home);
        Path accounts = write(
                "clouds.yaml",
                Files.readString(cloudDirectory.resolve("clouds.yaml")).replaceFirst("local:", "test:"));
        this.workspace = new Workspace(
                new Environment(Map.of(
                        "HOME", home.toString(),
                        "LOLIGO_HOME", home.toString(),
                        "TEUTHOLOGY_CONFIG", write("site.yaml", "").toString(),
                        "OS_CLIENT_CONFIG_FILE", accounts.toString())),
                output);
        this.cloud = CloudRequest.of(Optional.of("test"), cluster, Optional.empty());
    }

    Path write(String name, String text) throws IOException {
        Files.createDirectories(home.resolve(name).getParent());
        return Files.writeString(home.resolve(name), text);
    }

    ChosenCloud cloud() throws InterruptedException {
        return ChosenCloud.of(workspace, cloud, false);
    }

    Outcome run(Path file, String name, Keep keep) throws InterruptedException {
        RunJobFiles.Request request = new RunJobFiles.Request(
                List.of(file.toString()),
                new RunJobFiles.Naming(Optional.of(name), Optional.empty(), Optional.empty()),
                Optional.empty(),
                Map.of(),
                JobChanges.none(),
                Optional.empty(),
                new RunJob.InCloud(withoutReuse(keep), false),
                cloud,
                List.of());
        return new RunJobFiles(workspace)
                .run(request, new ListeningWatcher((job, event) -> {}))
                .outcome();
    }

    void queue(String run, String job) throws InterruptedException {
        new QueueJobs(workspace, QueueJobs.Request.of(Mapping.EMPTY.with("machine_type", Demand.CLOUD), "ann"))
                .jobs(
                        List.of(JobFiles.pasted(job, output::warn)),
                        Optional.of(run),
                        Optional.empty(),
                        List.of(),
                        JobChanges.none());
    }

    Outcome work() throws InterruptedException {
        return new ServeQueue(
                        workspace,
                        new ServeQueue.Request(List.of(), 2, true, Optional.empty(), withoutReuse(Keep.NONE), cloud),
                        output::progress)
                .run();
    }

    Outcome tearDown(Optional<String> run) throws InterruptedException {
        return new TearDown(workspace, cloud()).run(new TearDown.Request(run, false, false, false, false));
    }

    /** Boots one server with this mark, outside any run. */
    Lease boot(RunMark mark) throws InterruptedException {
        MachineRequest request =
                new MachineRequest(mark, 1, 1, List.of(Requirements.BUILT_IN), OperatingSystem.of(Mapping.EMPTY));
        Provisioner.Progress quiet = new EventProgress(event -> {});
        Provisioner provisioner = cloud().provisioner();
        provisioner.check(List.of(request));
        Lease lease = provisioner.awaitReservation(request, quiet).acquire(quiet);
        return new Lease() {
            @Override
            public List<Machine> machines() {
                return lease.machines();
            }

            @Override
            public void keep() throws InterruptedException {
                lease.keep();
                provisioner.finish(mark);
            }
        };
    }

    Set<RunMark> runsInCloud() throws InterruptedException {
        return cloud().enter().inventory().runs();
    }

    private static Retention withoutReuse(Keep keep) {
        return new Retention(keep, Optional.of(false), Optional.empty(), false, Map.of());
    }
}
