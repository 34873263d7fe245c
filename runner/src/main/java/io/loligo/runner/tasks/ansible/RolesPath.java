package io.loligo.runner.tasks.ansible;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The value for {@code ANSIBLE_ROLES_PATH}. That variable replaces Ansible's own list of places, so it must repeat them. */
final class RolesPath {
    private static final Pattern SETTING = Pattern.compile("(?m)^roles_path\\s*[=:][ \\t]*(.*?)(?:\\s+;.*)?\\s*$");

    private RolesPath() {}

    /** The repository's roles, and then wherever Ansible would look if it ran there with these variables. */
    static String of(Path repository, Map<String, String> variables) {
        String usual = Optional.ofNullable(variables.get("ANSIBLE_ROLES_PATH"))
                .or(() -> configFile(repository, variables).flatMap(RolesPath::configured))
                .orElse(variables.getOrDefault("ANSIBLE_HOME", "~/.ansible")
                        + "/roles:/usr/share/ansible/roles:/etc/ansible/roles");
        return repository.resolve("roles") + ":" + usual;
    }

    /** Ansible reads only the first that exists. */
    private static Optional<Path> configFile(Path repository, Map<String, String> variables) {
        String home = variables.getOrDefault("HOME", System.getProperty("user.home"));
        return Stream.concat(
                        Stream.ofNullable(variables.get("ANSIBLE_CONFIG")),
                        Stream.of("ansible.cfg", "~/.ansible.cfg", "/etc/ansible"))
                .map(place -> repository.resolve(place.startsWith("~/") ? home + place.substring(1) : place))
                .map(place -> Files.isDirectory(place) ? place.resolve("ansible.cfg") : place)
                .filter(Files::isReadable)
                .findFirst();
    }

    /** A relative path there starts at the file's directory. */
    private static Optional<String> configured(Path file) {
        return SETTING.matcher(TextFile.read(file, file.toString()).text())
                .results()
                .findFirst()
                .map(found -> Stream.of(found.group(1).split(":"))
                        .map(place -> place.matches("[~$].*")
                                ? place
                                : file.resolveSibling(place).toString())
                        .collect(joining(":")));
    }
}
