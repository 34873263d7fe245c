package io.loligo.runner.tasks.packages;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Where packages come from. */
interface Source {
    Source DISTRIBUTION = (packager, name) -> Optional.empty();

    /**
     * Returns the repository to add, or empty for the system's own repositories. Any file that this method puts on the
     * node has a name that starts with {@code name}.
     */
    Optional<Found> find(Packager packager, String name) throws InterruptedException;

    /**
     * A repository to add.
     *
     * @param file the text of a sources list, or of a {@code .repo} file
     * @param version the version that the project's packages must have, if a specific one is required
     */
    record Found(String file, Optional<String> version) {
        List<String> hosts() {
            return Pattern.compile("https?://(?:[^/@\\s]*@)?([\\w.-]+)|file:")
                    .matcher(file)
                    .results()
                    .map(url -> requireNonNullElse(url.group(1), ""))
                    .distinct()
                    .toList();
        }
    }
}
