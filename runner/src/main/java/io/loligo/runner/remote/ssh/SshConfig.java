package io.loligo.runner.remote.ssh;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.TextFile;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.sshd.client.config.hosts.HostConfigEntry;

/** The user's SSH client config. */
record SshConfig(List<HostConfigEntry> entries) {
    private static final Pattern INCLUDE = Pattern.compile("(?i)\\s*Include[\\s=]+(.*)");
    private static final int DEEPEST_INCLUDE = 16;

    static SshConfig read(Path file, Environment environment) {
        try {
            return new SshConfig(
                    HostConfigEntry.readHostConfigEntries(new StringReader(text(file, environment, 0)), true));
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException("Cannot read the SSH config " + file + ": " + Words.cause(e) + ".", e);
        }
    }

    /** MINA knows no Include, and would give a Match block's settings to the Host before it. */
    private static String text(Path file, Environment environment, int depth) throws IOException {
        if (!Files.exists(file) || depth > DEEPEST_INCLUDE) {
            return "";
        }
        StringBuilder text = new StringBuilder();
        String block = "Host *";
        for (String line : TextFile.read(file, file.toString()).text().lines().toList()) {
            Matcher include = INCLUDE.matcher(line);
            if (line.matches("(?i)\\s*(Host|Match)[\\s=].*")) {
                block = line.matches("(?i)\\s*Match.*") ? "Host match.invalid" : line;
                text.append(block);
            } else if (include.matches()) {
                for (Path included : matching(include.group(1), environment)) {
                    text.append(text(included, environment, depth + 1))
                            .append(block)
                            .append('\n');
                }
            } else {
                text.append(line);
            }
            text.append('\n');
        }
        return depth == 0 ? "Host *\n" + text : text.toString();
    }

    private static NavigableSet<Path> matching(String patterns, Environment environment) throws IOException {
        NavigableSet<Path> files = new TreeSet<>();
        for (String pattern : patterns.strip().replace("\"", "").split("\\s+", -1)) {
            Path path = environment.home().resolve(".ssh").resolve(environment.path(pattern));
            Path directory = path.resolveSibling("");
            if (Files.isDirectory(directory)) {
                try (DirectoryStream<Path> found =
                        Files.newDirectoryStream(directory, String.valueOf(path.getFileName()))) {
                    found.forEach(files::add);
                }
            }
        }
        return files;
    }

    /** Every value of a keyword for the host, in the file's order. For most keywords only the first counts. */
    List<String> all(String host, String keyword) {
        return entries.stream()
                .filter(entry -> entry.isHostMatch(host, 0))
                .flatMap(entry -> Stream.ofNullable(entry.getProperty(keyword)))
                .map(value -> value.replace("\"", ""))
                .toList();
    }

    Optional<String> first(String host, String keyword) {
        return all(host, keyword).stream().findFirst();
    }
}
