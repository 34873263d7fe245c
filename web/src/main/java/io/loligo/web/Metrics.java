package io.loligo.web;

import static java.util.stream.Collectors.joining;

import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredMachine;
import java.util.List;

/** Metrics about the store, in Prometheus's text format. No label holds text from a user. */
final class Metrics {
    private Metrics() {}

    static String of(Store store) {
        List<StoredMachine> machines = store.machines().up();
        return head("loligo_jobs", "Jobs in the store, by status.")
                + store.runs().jobCounts().entrySet().stream()
                        .map(count ->
                                "loligo_jobs{status=\"" + count.getKey().word() + "\"} " + count.getValue() + "\n")
                        .collect(joining())
                + gauge(
                        "loligo_runs_unfinished",
                        "Runs that have not ended.",
                        store.runs().unended().size())
                + gauge(
                        "loligo_workers",
                        "Workers that hold a lease.",
                        store.leases().workers().size())
                + gauge(
                        "loligo_free_hosts",
                        "Machines of the lab that are up and not locked.",
                        store.hosts().all().stream()
                                .filter(host -> host.up() && host.lock().isEmpty())
                                .count())
                + gauge("loligo_machines", "Machines of jobs that are still up.", machines.size())
                + gauge(
                        "loligo_oldest_machine_seconds",
                        "The age of the oldest machine that is still up.",
                        machines.stream()
                                .mapToLong(machine -> machine.age().toSeconds())
                                .max()
                                .orElse(0));
    }

    private static String gauge(String name, String help, long value) {
        return head(name, help) + name + " " + value + "\n";
    }

    private static String head(String name, String help) {
        return "# HELP " + name + " " + help + "\n# TYPE " + name + " gauge\n";
    }
}
