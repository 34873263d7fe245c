package io.loligo.runner.tasks.ansible;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Builds the value of {@code ANSIBLE_ROLES_PATH}. That variable replaces Ansible's own search path, so the value must
 * include that path.
 */
final class RolesPath {
    private static final Pattern SETTING = Pattern.compile("(?m)^roles_path\\s*[=:][ \\t]*(.*?)(?:\\s+;.*)?\\s*$");

    private RolesPath() {}

    /**
     * Returns the repository's roles directory, followed by the path that Ansible would search if it ran in the
     * repository with these variables.
     */
    static String of(Path repository, Map<String, String> variables) {
        String usual = Optional.ofNullable(variables.get("ANSIBLE_ROLES_PATH"))
                .or(() -> configFile(repository, variables).flatMap(RolesPath::configured))
                .orElse(variables.getOrDefault("ANSIBLE_HOME", "~/.ansible")
                        + "/roles:/usr/share/ansible/roles:/etc/ansible/roles");
        return repository.resolve("roles") + ":" + usual;
    }

    /** Finds Ansible's config file. Ansible reads only the first one that exists. */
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

    /** Reads {@code roles_path} from a config file. Relative paths in it start at the file's directory. */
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
