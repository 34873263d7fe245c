package io.loligo.runner.tasks.ceph;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.task.LocalHost;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Builds ceph.conf for a test cluster. The defaults suit a small cluster, and turn off warnings that tests expect. */
final class Configuration {
    private static final String USUAL = """
            global:
              auth allow insecure global id reclaim: false
              mon allow pool delete: true
              mon clock drift allowed: 1
              mon data avail crit: 1
              mon data avail warn: 2
              mon pg warn min per osd: 0
              mon warn on pool no redundancy: false
              mon warn on too few osds: false
              osd crush chooseleaf type: 0
              osd objectstore: bluestore
              osd pool default min size: 1
              osd pool default pg autoscale mode: 'off'
              osd pool default pg num: 8
              bluestore block size: 10737418240
              osd memory target: 1073741824
            client:
              log file: /var/log/ceph/$cluster-$name.$pid.log
            """;

    /** A comment starts at a # or a ; that is not inside quotes. */
    private static final Pattern LINE = Pattern.compile(
            "(?:\\[(?<section>[^]]+)]\\s*|(?<option>[^#;=\\[]+)=(?<value>(?:\"[^\"]*\"|[^#;])*+))?(?:[#;].*)?");

    private Configuration() {}

    /**
     * Reads the suite's {@code tasks/ceph.conf.template} by section, since the suite's jobs rely on its options. The
     * result is empty if there is no such file.
     */
    static Mapping template(Mapping job) {
        return LocalHost.suiteDirectories(job).stream()
                .map(root -> root.resolve("tasks/ceph.conf.template"))
                .filter(Files::isRegularFile)
                .findFirst()
                .map(Configuration::parse)
                .orElse(Mapping.EMPTY);
    }

    private static Mapping parse(Path file) {
        Map<String, Map<String, String>> sections = new LinkedHashMap<>();
        Map<String, String> section = null;
        int number = 0;
        for (String written :
                TextFile.read(file, file.toString()).text().lines().toList()) {
            number++;
            Matcher line = LINE.matcher(written.strip());
            if (!line.matches() || (line.group("option") != null && section == null)) {
                throw new Origin(file.toString(), number)
                        .problem("this is neither a [section] nor an 'option = value' inside one.");
            } else if (line.group("section") != null) {
                section = sections.computeIfAbsent(line.group("section").strip(), any -> new LinkedHashMap<>());
            } else if (line.group("option") != null) {
                requireNonNull(section)
                        .put(line.group("option").strip(), line.group("value").strip());
            }
        }
        return Mapping.of(sections, new Origin(file.toString(), 0));
    }

    /**
     * Merges the defaults, the template and the job's options by section; the last value wins. Spaces, dashes and
     * underscores in an option's name are equivalent.
     */
    static Map<String, Map<String, String>> read(Mapping template, Mapping conf) {
        Map<String, Map<String, String>> sections = new LinkedHashMap<>();
        for (Mapping layer : List.of(YamlReader.parse(USUAL, "ceph.conf").asMapping("it"), template, conf)) {
            for (Entry<Value> section : layer.entries()) {
                section.value()
                        .asMapping("a section of 'conf'")
                        .entries()
                        .forEach(option -> sections.computeIfAbsent(
                                        section.key().text().replaceAll("^mds\\.(?=[0-9])", "mds.a"),
                                        any -> new LinkedHashMap<>())
                                .put(
                                        option.key().text().replaceAll("[ -]", "_"),
                                        option.value().isNull()
                                                ? ""
                                                : option.value()
                                                        .asText("an option of Ceph's")
                                                        .replace('\n', ' ')));
            }
        }
        return sections;
    }

    /** Returns the text of ceph.conf. The job's options may set the pool size, but not the fsid or the monitors. */
    static String write(Map<String, Map<String, String>> sections, String fsid, Collection<String> monitors, int osds) {
        StringBuilder text = new StringBuilder();
        sections.forEach((name, given) -> {
            Map<String, String> options = new LinkedHashMap<>(given);
            if (name.equals("global")) {
                options.putAll(Map.of("fsid", fsid, "mon_host", String.join(",", monitors)));
                options.putIfAbsent("osd_pool_default_size", Integer.toString(Math.max(1, Math.min(2, osds))));
                if (monitors.stream().anyMatch(address -> address.contains(":["))) {
                    options.putAll(Map.of("ms_bind_ipv6", "true", "ms_bind_ipv4", "false"));
                }
            }
            text.append("[" + name + "]\n");
            options.forEach((option, value) -> text.append(option + " = " + value + "\n"));
        });
        return text.toString();
    }
}
