package io.loligo.runner.tasks.packages;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.TaskConfig;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The package repositories that a job names. Signatures are not checked for a repository that has no {@code key}. */
record GivenRepositories(List<Given> repositories) implements Source {
    private static final List<String> KEYS = List.of("name", "url", "priority", "suite", "components", "key");

    record Given(String url, String suite, int priority, Optional<Path> key) {}

    static GivenRepositories of(List<Value> written, Plan plan) throws InterruptedException {
        List<Given> repositories = new ArrayList<>();
        for (Value each : written) {
            Mapping keys = TaskConfig.shorthand(each, "url").allowOnly("a repository", KEYS);
            String url = keys.text("url")
                    .filter(text -> text.matches("(https?|file):\\S+"))
                    .orElseThrow(
                            () -> each.origin()
                                    .problem(
                                            "a repository needs a 'url' that starts with http:, https: or file:, and has no blanks."));
            String suite = keys.text("suite")
                    .map(name -> name + " "
                            + (keys.has("components")
                                    ? String.join(" ", keys.texts("components"))
                                    : name.endsWith("/") ? "" : "main"))
                    .orElse("./");
            if (!suite.matches("[\\w./{} -]+")) {
                throw keys.originOf("suite")
                        .problem("'suite' and 'components' must be plain names, as in bookworm and [main].");
            }
            repositories.add(new Given(
                    url,
                    suite,
                    keys.count("priority").orElse(1),
                    keys.get("key").isPresent()
                            ? Optional.of(plan.file(keys.get("key").get()))
                            : Optional.empty()));
        }
        return new GivenRepositories(repositories);
    }

    @Override
    public Optional<Found> find(Packager packager, String name) throws InterruptedException {
        StringBuilder file = new StringBuilder();
        for (int index = 0; index < repositories.size(); index++) {
            Given given = repositories.get(index);
            String id = name + "-" + index;
            // apt tells an ASCII-armoured key from a binary one by the file's extension.
            Optional<String> key = given.key.map(
                    path -> id + (TextFile.read(path, path.toString()).text().contains("BEGIN PGP") ? ".asc" : ".gpg"));
            if (key.isPresent()) {
                packager.node().run(packager.call("add_key", List.of(key.get())).reading(given.key.get()));
            }
            file.append(
                    packager.format().equals("deb")
                            ? "deb [%s] %s %s\n"
                                    .formatted(
                                            key.map(path -> "signed-by=/etc/apt/keyrings/" + path)
                                                    .orElse("trusted=yes"),
                                            given.url,
                                            given.suite)
                            : "[%1$s]\nname=%1$s\nbaseurl=%2$s\npriority=%3$d\n%4$s\n"
                                    .formatted(
                                            id,
                                            given.url,
                                            given.priority,
                                            key.map(path -> "gpgcheck=1\ngpgkey=file:///etc/pki/rpm-gpg/" + path)
                                                    .orElse("gpgcheck=0")));
        }
        return Optional.of(new Found(
                file.toString().replace("{codename}", packager.codename()).replace("{arch}", packager.arch()),
                Optional.empty()));
    }
}
