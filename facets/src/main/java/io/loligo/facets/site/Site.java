package io.loligo.facets.site;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Sequence;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The site file, {@code ~/.teuthology.yaml}. It may also hold keys that only teuthology uses.
 *
 * @param requirements the minimum resources of every node
 * @param testUser the login on machines that Loligo creates
 * @param prepare tasks to run on each machine that is not marked as ready
 * @param taskPath directories that hold users' own tasks
 * @param python the interpreter for Python tasks
 */
public record Site(
        Requirements requirements,
        CloudSettings cloud,
        Mapping localCloud,
        String testUser,
        Optional<String> testPath,
        Duration maxJobTime,
        Optional<String> archiveUpload,
        Optional<Path> archiveUploadKey,
        Optional<String> archiveUploadUrl,
        Optional<String> cephRepo,
        Optional<String> suiteRepo,
        Optional<String> ansibleRepo,
        SshSettings ssh,
        ReportSettings reports,
        LabSettings lab,
        ReuseSettings reuse,
        Mapping shaman,
        List<Value> prepare,
        List<Path> taskPath,
        Optional<String> python,
        Mapping written) {

    private static final List<String> KEYS = List.of(
            "openstack",
            "test_user",
            "max_job_time",
            "archive_upload",
            "archive_upload_key",
            "archive_upload_url",
            "ceph_git_base_url",
            "ceph_git_url",
            "ceph_qa_suite_git_url",
            "ceph_cm_ansible_git_url",
            "lab_domain",
            "ssh_key",
            "ssh_config_path",
            "verify_host_keys",
            "ssh_silence_limit",
            "shaman",
            "prepare",
            "task_path",
            "python",
            "local_cloud",
            "secrets",
            "test_path");

    public static List<String> keys() {
        return Stream.of(KEYS, ReportSettings.KEYS, LabSettings.KEYS, ReuseSettings.KEYS)
                .flatMap(List::stream)
                .toList();
    }

    /** Reads the first of the possible site files that exists. The files are not merged. */
    public static Site load(Environment environment, Consumer<String> warnings) {
        Optional<Path> named = environment.get("TEUTHOLOGY_CONFIG").map(Path::of);
        if (named.isPresent() && !Files.exists(named.get())) {
            warnings.accept("TEUTHOLOGY_CONFIG names " + named.get() + ", which does not exist.");
        }
        Mapping file = Stream.concat(
                        named.stream(),
                        Stream.of(environment.home().resolve(".teuthology.yaml"), Path.of("/etc/teuthology.yaml")))
                .filter(Files::exists)
                .findFirst()
                .map(path -> YamlReader.readMapping(path, warnings))
                .orElse(Mapping.EMPTY);
        return of(file, environment, warnings);
    }

    public static Site of(Mapping file, Environment environment, Consumer<String> warnings) {
        if (file.get("openstack").orElse(null) instanceof Sequence list) {
            throw list.origin()
                    .problem("in the site file 'openstack' is a mapping, not a list as in a job. Remove the dash.");
        }
        Mapping openstack = file.mapping("openstack");
        file.nearMisses(keys()).forEach(warnings);
        InputException.throwIfAny(openstack.nearMisses(CloudSettings.KEYS));
        Stream.of("server-create", "volume-create")
                .filter(key -> openstack.get(key).isPresent())
                .forEach(key -> warnings.accept(openstack.originOf(key) + ": '" + key
                        + "' has no effect. Use 'availability-zone', 'volume-type' or 'network'."));
        return new Site(
                Requirements.BUILT_IN.replacedBy(openstack),
                CloudSettings.of(file.get("lab_domain")
                        .map(domain -> openstack.with("lab_domain", domain))
                        .orElse(openstack)),
                file.mapping("local_cloud"),
                file.text("test_user").orElse("ubuntu"),
                file.text("test_path"),
                file.duration("max_job_time").orElse(Duration.ofDays(3)),
                file.text("archive_upload"),
                file.text("archive_upload_key").map(environment::path),
                file.text("archive_upload_url"),
                file.text("ceph_git_url"),
                file.text("ceph_qa_suite_git_url").or(() -> file.text("ceph_git_url")),
                file.text("ceph_cm_ansible_git_url"),
                SshSettings.of(file, environment),
                ReportSettings.of(file, environment),
                LabSettings.of(file, environment),
                ReuseSettings.of(file),
                file.mapping("shaman"),
                file.list("prepare"),
                file.texts("task_path").stream().map(environment::path).toList(),
                file.text("python").map(program -> environment.path(program).toString()),
                file);
    }
}
