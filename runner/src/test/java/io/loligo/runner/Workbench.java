package io.loligo.runner;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.MoreFiles;
import io.loligo.facets.Environment;
import io.loligo.facets.job.Job;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.BootOptions;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.runner.app.BuiltInTasks;
import io.loligo.runner.app.CollectedOutput;
import io.loligo.runner.app.Outcome;
import io.loligo.runner.app.Run;
import io.loligo.runner.machines.CloudMachines;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.machines.ProcessLease;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.results.report.ResultListeners;
import io.loligo.runner.schedule.Policy;
import io.loligo.runner.secrets.Secrets;
import io.loligo.runner.store.MemoryDatabase;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs jobs the whole way, over SSH on a local cloud of its own. */
public final class Workbench implements BeforeEachCallback, AfterEachCallback {
    public final List<Task> tasks = new ArrayList<>();
    public final List<String> events = new CopyOnWriteArrayList<>();
    public final List<String> warnings = new CopyOnWriteArrayList<>();
    public final CollectedOutput output = new CollectedOutput();
    public final Map<String, String> variables = new HashMap<>();
    public ProcessLease lease = ProcessLease.NONE;
    public Keep keep = Keep.NONE;
    public int simultaneousJobs = 1;
    public int bootAhead;
    public int retries;
    public boolean failFast;
    public String site = "{}";
    public boolean localCloud = true;
    public Optional<PowerSwitch> power = Optional.empty();
    public Path directory;
    public LocalCloud cloud;
    public Store store;
    private Run run;

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        directory = Files.createTempDirectory("loligo-test");
        cloud = new LocalCloud(directory.resolve("cloud"), 0, LocalCloud.Settings.DEFAULT);
        store = new Store(Files.write(directory.resolve("store.db"), MemoryDatabase.emptyStore()));
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        store.close();
        cloud.close();
        MoreFiles.deleteRecursively(directory);
    }

    /** In the jobs' text, {@code NOTES} stands for a file that all nodes can append to. */
    public List<PlannedJob> plan(String... jobs) throws InterruptedException {
        Home home = new Home(directory);

        return new Planner(
                        site(),
                        BuiltInTasks.catalog(site(), Context.Work::run, tasks, List.of(directory.resolve("tasks"))),
                        home,
                        new Secrets(
                                new Environment(variables),
                                YamlReader.parse(site, "site.yaml").asMapping("the site"),
                                List.of()),
                        localCloud ? Planner.Mode.LOCAL_CLOUD : Planner.Mode.REAL_MACHINES,
                        warnings::add)
                .plan(Stream.of(jobs)
                        .map(text -> new Job(
                                "a job",
                                List.of(),
                                YamlReader.parse(
                                                text.replace(
                                                                "NOTES",
                                                                notesFile().toString())
                                                        .replace("HERE", directory.toString()),
                                                "job.yaml")
                                        .asMapping("the job")))
                        .toList());
    }

    public Outcome run(String... jobs) throws IOException, InterruptedException {
        Identity identity = Identity.own(directory.resolve("key"));
        BootOptions options = new BootOptions(
                Optional.empty(),
                site().cloud(),
                new BootOptions.Login("ubuntu", Optional.empty(), identity.publicKey(), Optional.empty()),
                Duration.ofMinutes(1),
                Duration.ZERO,
                Optional.empty());
        Run.Description description = new Run.Description(
                "run",
                new RunInfo("suite", "main", "ann"),
                directory.resolve("archive"),
                Optional.empty(),
                new RunPlacement(
                        "local", "scope", "teardown", Optional.of(identity.file()), Optional.empty(), List.of()));
        Provisioner provisioner = enter().provisioner(options);
        try (Ssh ssh = new Ssh(site().ssh().silenceLimit())) {
            MachineSource machines = new CloudMachines(
                    power.isPresent() ? new SwitchedProvisioner(provisioner, power.get()) : provisioner,
                    Access.withKey(ssh, identity, Optional.empty(), Duration.ofMinutes(1)),
                    keep);
            run = Run.begin(
                    description,
                    plan(jobs),
                    new Run.Settings(
                            Policy.ofRun(simultaneousJobs, bootAhead, failFast),
                            retries,
                            machines,
                            lease,
                            store,
                            output));
            return run.execute(
                    new ListeningWatcher((job, event) -> events.add(job + " " + event)),
                    new ResultListeners(List.of(), store, warnings::add));
        }
    }

    /** Runs one job on the nodes {@code [a.0, a.1]} and {@code [b.0]}. */
    public StoredJob runOnTwoNodes(String job) throws IOException, InterruptedException {
        run("roles: [[a.0, a.1], [b.0]]\n" + job);
        return job(1);
    }

    public Cloud enter() throws InterruptedException {
        return new Cloud(cloud.account(), "test", Optional.empty());
    }

    public StoredJob job(int id) {
        return store.jobs().get(run.mark().name(), id).orElseThrow();
    }

    public Path archive() {
        return store.runs().find(run.mark().name()).archive().resolve("1");
    }

    public String log() throws IOException {
        return new String(Files.readAllBytes(archive().resolve("teuthology.log")), UTF_8);
    }

    public List<String> notes() throws IOException {
        return Files.exists(notesFile()) ? Files.readAllLines(notesFile()) : List.of();
    }

    /** Writes an executable file, at a path below {@code HERE}. */
    public void program(String path, String text) throws IOException {
        Files.createDirectories(directory.resolve(path).getParent());
        Files.setPosixFilePermissions(
                Files.writeString(
                        directory.resolve(path),
                        text.replace("NOTES", notesFile().toString())),
                PosixFilePermissions.fromString("rwxr-xr-x"));
    }

    public Path notesFile() {
        return directory.resolve("notes");
    }

    private Site site() {
        return Site.of(
                YamlReader.parse(site, "site.yaml").asMapping("the site"), new Environment(Map.of()), warning -> {});
    }
}
