package io.loligo.runner.plan;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import io.loligo.facets.job.Job;
import io.loligo.facets.job.Need;
import io.loligo.facets.site.CloudSettings;
import io.loligo.facets.site.Site;
import io.loligo.runner.secrets.Secrets;
import io.loligo.runner.task.Task;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * JSON Schemas for editors. They suggest keys and reject little, since a fragment may leave any key to another
 * fragment. A task's keys are taken from the examples in its help.
 */
public final class Schemas {
    private static final List<String> OTHER_JOB_KEYS = List.of(
            "description",
            JobEnvironment.ENV,
            "meta",
            "machine_type",
            "arch",
            "labels",
            "priority",
            "expire",
            "email-on-error",
            "unlock_on_failure",
            "check-locks",
            "reuse",
            "test_path",
            "max_job_time",
            "syslog",
            "downburst",
            "phases",
            "volume_group",
            "teuthology");
    private static final Pattern KEY = Pattern.compile("(?<![\\w.'/{-])[{]?([a-z][a-z_-]*):(?=\\s)");

    private Schemas() {}

    public static Map<String, Object> job(Collection<Task> tasks) {
        Map<String, Object> byName = new TreeMap<>();
        Set<String> names = tasks.stream().map(Task::name).collect(toSet());
        tasks.forEach(task -> byName.put(
                task.name(),
                Map.of(
                        "description",
                        task.help(),
                        "properties",
                        any(task.help()
                                .lines()
                                .filter(line -> line.startsWith("    "))
                                .flatMap(line -> KEY.matcher(line.replaceAll("#.*", "") + "\n")
                                        .results())
                                .map(key -> key.group(1))
                                .filter(key -> !names.contains(key))))));
        Map<String, Object> keys =
                any(Stream.of(Job.VITAL_KEYS, Planner.SETTINGS, OTHER_JOB_KEYS).flatMap(List::stream));
        Map<String, Object> sizes = sizes();
        sizes.put("roles", Map.of());
        Map<String, Object> entry = new TreeMap<>(byName);
        entry.putIfAbsent("name", Map.of("description", "What the log and the page call this task."));
        keys.putAll(projectKeys());
        keys.putAll(Map.of(
                "roles",
                list(list(Map.of("type", "string"))),
                "openstack",
                list(object(sizes)),
                "overrides",
                object(byName),
                "tasks",
                list(Map.of("type", List.of("object", "string"), "properties", entry)),
                "cleanup",
                Map.of("enum", List.of("success", "always", "never"))));
        return document("A Loligo job, or a fragment of one", keys);
    }

    private static Map<String, Object> projectKeys() {
        Map<String, Object> metric = object(Map.of("better", Map.of("enum", List.of("higher", "lower"))));
        return Map.of(
                JobEnvironment.ENV,
                        Map.of("description", "Variables for every command.", "additionalProperties", Map.of()),
                Secrets.KEY,
                        Map.of(
                                "description",
                                "Names of variables whose values come from the environment or the site file, and are masked.",
                                "items",
                                Map.of("type", "string")),
                ExpectedResults.REPORTS,
                        Map.of(
                                "description",
                                "Globs of JUnit XML or TAP files below $TESTDIR/archive.",
                                "items",
                                Map.of("type", "string")),
                ExpectedResults.METRICS,
                        Map.of(
                                "description",
                                "The numbers that commands write to $LOLIGO_METRICS.",
                                "additionalProperties",
                                metric));
    }

    public static Map<String, Object> site() {
        Map<String, Object> keys = any(Site.keys().stream());
        Map<String, Object> openstack = any(CloudSettings.KEYS.stream());
        openstack.putAll(sizes());
        keys.put("openstack", object(openstack));
        return document("Loligo's site file", keys);
    }

    private static Map<String, Object> sizes() {
        Map<String, Object> sections = new TreeMap<>();
        Stream.of(Need.values())
                .collect(groupingBy(need -> need.section))
                .forEach((section, needs) -> sections.put(
                        section,
                        Map.of(
                                "type",
                                "object",
                                "additionalProperties",
                                false,
                                "properties",
                                any(needs.stream().map(need -> need.key)))));
        return sections;
    }

    private static Map<String, Object> document(String title, Map<String, Object> keys) {
        return Map.of(
                "$schema",
                "http://json-schema.org/draft-07/schema#",
                "title",
                title,
                "type",
                List.of("object", "null"),
                "properties",
                keys);
    }

    private static Map<String, Object> object(Map<String, Object> keys) {
        return Map.of("type", List.of("object", "null"), "properties", keys);
    }

    private static Map<String, Object> list(Object items) {
        return Map.of("type", List.of("array", "null"), "items", items);
    }

    private static Map<String, Object> any(Stream<String> keys) {
        Map<String, Object> properties = new TreeMap<>();
        keys.forEach(key -> properties.put(key, Map.of()));
        return properties;
    }
}
