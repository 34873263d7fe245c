package io.loligo.runner.tasks.ansible;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Environment;
import io.loligo.facets.yaml.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The value for {@code ANSIBLE_ROLES_PATH}. That variable replaces Ansible's own list of places, so it must repeat them. */
final class RolesPath {
    private static final Pattern SETTING = Pattern.compile("(?m)^roles_path\\s*[=:][ \\t]*(.*?)(?:\\s+;.*)?\\s*$");

    private RolesPath() {}

    /** The repository's roles, and then wherever Ansible would look if it ran there with these variables. */
    static String of(Path repository, Environment environment) {
        String usual = environment
                .get("ANSIBLE_ROLES_PATH")
                .or(() -> configFile(repository, environment).flatMap(RolesPath::configured))
                .orElse(environment.get("ANSIBLE_HOME").orElse("~/.ansible")
                        + "/roles:/usr/share/ansible/roles:/etc/ansible/roles");
        return repository.resolve("roles") + ":" + usual;
    }

    /** Ansible reads only the first that exists. */
    private static Optional<Path> configFile(Path repository, Environment environment) {
        return Stream.concat(
                        environment
                                .get("ANSIBLE_CONFIG")
                                .map(environment::path)
                                .map(repository::resolve)
                                .map(named -> Files.isDirectory(named) ? named.resolve("ansible.cfg") : named)
                                .stream(),
                        Stream.of(
                                repository.resolve("ansible.cfg"),
                                environment.home().resolve(".ansible.cfg"),
                                Path.of("/etc/ansible/ansible.cfg")))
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
