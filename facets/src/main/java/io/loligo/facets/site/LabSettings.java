package io.loligo.facets.site;

import io.loligo.facets.Environment;
import io.loligo.facets.yaml.Mapping;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The site's settings for a shared lab.
 *
 * @param store a PostgreSQL URL, which may hold a password
 * @param lease how long a worker may go without a heartbeat before it loses its jobs and machines
 * @param reserve how many machines queued jobs leave free for people
 */
public record LabSettings(
        Optional<String> store,
        Duration lease,
        Duration maxJobAge,
        int reserve,
        Optional<String> machineType,
        Optional<Path> archive,
        boolean unlockOnFailure,
        Mapping downburst,
        Mapping controller) {
    static final List<String> KEYS = List.of(
            "store",
            "worker_lease",
            "max_job_age",
            "reserve_machines",
            "default_machine_type",
            "archive_base",
            "unlock_on_failure",
            "downburst",
            "controller");

    static LabSettings of(Mapping file, Environment environment) {
        Duration lease = file.duration("worker_lease").orElse(Duration.ofMinutes(1));
        if (lease.toSeconds() < 1) {
            throw file.originOf("worker_lease").problem("'worker_lease' must be a second or more.");
        }
        return new LabSettings(
                environment.get("LOLIGO_STORE").or(() -> file.text("store")),
                lease,
                file.duration("max_job_age").orElse(Duration.ofDays(14)),
                file.count("reserve_machines").orElse(0),
                file.text("default_machine_type"),
                file.text("archive_base").map(environment::path),
                file.flag("unlock_on_failure").orElse(false),
                // In teuthology this key may also be the path of the downburst program, which is ignored here.
                file.get("downburst").orElse(null) instanceof Mapping keys ? keys : Mapping.EMPTY,
                file.mapping("controller")
                        .allowOnly("'controller'", List.of("machine", "runtime", "setup", "credential_life")));
    }

    @Override
    public String toString() {
        return "LabSettings";
    }
}
