package io.loligo.runner.app;

import static java.util.stream.Collectors.toMap;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Environment;
import io.loligo.facets.job.Job;
import io.loligo.facets.site.CloudSettings;
import io.loligo.facets.site.Site;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.archive.Packer;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.store.Demand;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Script;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** A remote Loligo with a page and a worker, which this process controls over SSH. */
public record Controller(AdminConnection visit) {
    private static final Script SCRIPT = Script.of(Controller.class, "controller.sh");

    /**
     * The keys of the site file that are copied to the controller. The other keys name the user's own files and
     * servers, or hold secrets.
     */
    private static final List<String> SHARED_KEYS = List.of(
            "openstack",
            "test_user",
            "test_path",
            "max_job_time",
            "max_job_age",
            "ssh_silence_limit",
            "shaman",
            "prepare",
            "ceph_git_url",
            "ceph_qa_suite_git_url",
            "ceph_cm_ansible_git_url",
            "ceph_git_base_url",
            "defaults",
            "brxnet",
            "vip",
            "vnet");

    /**
     * Installs Java and Loligo on the controller. {@code program} is the local directory that holds the jar and its
     * libraries.
     */
    public void install(Path program, Site site, Environment environment) throws InterruptedException {
        Mapping settings = site.lab().controller();
        for (String command : settings.texts("setup")) {
            visit.output(Command.script(command).asRoot());
        }
        Optional<Path> runtime = settings.text("runtime").map(environment::path);
        if (runtime.isPresent()) {
            visit.output(SCRIPT.call("receive", "loligo/runtime").reading(out -> Packer.pack(runtime.get(), out)));
        }
        visit.output(SCRIPT.call("install_java").asRoot());
        visit.output(SCRIPT.call("receive", "loligo/program")
                .reading(out -> Packer.pack(program, path -> path.matches("\\./(lib|(lib/)?[^/]*\\.jar)"), out)));
    }

    /**
     * Writes a file that only the login user can read. The text goes through standard input, so no command line shows
     * it.
     */
    public void write(String path, String text) throws InterruptedException {
        visit.output(SCRIPT.call("write_private", path).reading(text));
    }

    /**
     * Writes the controller's site file, and starts its page and worker. The jobs' machines will be on the controller's
     * network, and accept SSH only from the controller.
     */
    public void start(Site site, CloudSettings cloud, int pagePort, List<String> workerFlags)
            throws InterruptedException {
        Mapping openstack = cloud.written()
                .without("user-data")
                .without("allow-from")
                .with("floating-network", "none")
                .with("allow-from", List.of(visit.node().address()));
        if (cloud.userData().isPresent()) {
            Path file = Environment.ofProcess().path(cloud.userData().get());
            write("loligo/user-data", TextFile.read(file, file.toString()).text());
            openstack = openstack.with("user-data", "~/loligo/user-data");
        }
        Map<String, Object> shared = new LinkedHashMap<>();
        SHARED_KEYS.forEach(key -> site.written().get(key).ifPresent(value -> shared.put(key, value)));
        shared.put("openstack", openstack);
        write(".teuthology.yaml", YamlWriter.write(shared));
        visit.output(SCRIPT.call(
                        "start_services",
                        visit.node().ssh().user(),
                        Integer.toString(pagePort),
                        Command.quote(workerFlags))
                .asRoot());
    }

    public String token() throws InterruptedException {
        return loligo("token").strip();
    }

    /** Copies the jobs and their suite's files to the controller, and queues the jobs there. */
    public void queue(String run, String owner, List<Job> jobs, int retries) throws InterruptedException {
        Mapping first = jobs.get(0).config();
        Optional<Path> root = SuitePath.roots(first).stream().min(Comparator.comparingInt(Path::getNameCount));
        String place = "loligo/suites/" + UUID.randomUUID();
        String there = root.isEmpty()
                ? ""
                : visit.output(SCRIPT.call("receive", place)
                                .reading(out -> Packer.pack(root.get(), wanted(root.get(), first), out)))
                        .strip();
        UnaryOperator<String> moved = path -> root.filter(Path.of(path)::startsWith)
                .map(from ->
                        Path.of(there).resolve(from.relativize(Path.of(path))).toString())
                .orElse(path);
        write(
                place + ".yaml",
                Submission.write(jobs.stream()
                        .map(job -> job.with(relocated(job.config(), moved)))
                        .toList()));
        loligo("schedule", "--name=" + run, "--owner=" + owner, "--retries=" + retries, "--batch=" + place + ".yaml");
    }

    private static Mapping relocated(Mapping job, UnaryOperator<String> moved) {
        Mapping found = job.mapping(PlannedJob.FOUND_FILES);
        Mapping config = job.with("machine_type", Demand.CLOUD)
                .with(
                        PlannedJob.FOUND_FILES,
                        found.keys().stream()
                                .collect(toMap(
                                        name -> name,
                                        name -> moved.apply(found.text(name).orElseThrow()))));
        return config.text(SuitePath.KEY)
                .map(path -> config.with(SuitePath.KEY, moved.apply(path)))
                .orElse(config);
    }

    /** Selects the files to copy: of a whole source tree only the directory of tests, and otherwise everything. */
    private static Predicate<String> wanted(Path root, Mapping job) {
        String tests = "./" + job.text("suite_relpath").orElse("qa");
        return path -> !Files.isDirectory(root.resolve(tests).resolve("suites"))
                || (path + "/").startsWith(tests + "/")
                || tests.startsWith(path + "/");
    }

    public List<String> unfinishedRuns() throws InterruptedException {
        return YamlReader.parse(loligo("ls", "--json"), "the controller's runs").asOneOrMore().stream()
                .map(run -> run.asMapping("a run"))
                .filter(run -> run.text("status").orElse("").matches("queued|running"))
                .flatMap(run -> run.text("name").stream())
                .toList();
    }

    /** Stops the controller's worker, and copies all its runs into {@code archive}. Returns the runs' directories. */
    public List<Path> fetch(Path archive, Consumer<String> skipped) throws InterruptedException {
        String there = visit.output(SCRIPT.call("stop_worker").asRoot()).strip();
        List<Path> runs = new ArrayList<>();
        for (String run : visit.output(Command.of("ls", "-1", there))
                .lines()
                .filter(name -> !name.matches("\\.*|.*/.*"))
                .toList()) {
            visit.node().fetch(there + "/" + run, archive.resolve(run), skipped);
            if (ArchivedRun.holdsJobs(archive.resolve(run))) {
                runs.add(archive.resolve(run));
            }
        }
        return runs;
    }

    @CanIgnoreReturnValue
    private String loligo(String... arguments) throws InterruptedException {
        return visit.output(Command.script("loligo/run " + Command.quote(List.of(arguments))));
    }
}
