package io.loligo.web;

import io.javalin.http.Context;
import io.loligo.facets.Words;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.LogFile;
import io.loligo.runner.archive.LogWindow;
import io.loligo.runner.archive.RunArchive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Gives the page access to a job's directory and to nothing outside it. A job that no worker has taken has no
 * directory.
 */
record JobFolder(Optional<Path> place) {
    static final int MAX_FILES = 300;

    /** Lists the files, shallowest first. Returns one more than {@link #MAX_FILES} if the list is truncated. */
    List<JobView.File> files() throws IOException {
        if (place.isEmpty()) {
            return List.of();
        }
        Path directory = place.get();
        return RunArchive.nearestFiles(directory, MAX_FILES + 1).stream()
                .map(file -> new JobView.File(
                        file.toString(), directory.resolve(file).toFile().length()))
                .toList();
    }

    /** Finds the file or its gzipped form, provided that it is inside the job's directory once links are resolved. */
    Optional<Path> find(String name) {
        return place.flatMap(directory -> find(directory, name));
    }

    private static Optional<Path> find(Path directory, String name) {
        for (String candidate : List.of(name, name + ".gz")) {
            try {
                Path file = directory.resolve(candidate).toRealPath();
                if (file.startsWith(directory.toRealPath()) && Files.isRegularFile(file)) {
                    return Optional.of(file);
                }
            } catch (IOException | InvalidPathException e) {
                // A bad or unreadable path is treated as a missing file.
            }
        }
        return Optional.empty();
    }

    /**
     * Serves a file as plain text or as a download. It is never served as HTML, because it may have come from a node.
     */
    void serve(Context request) throws IOException {
        String name = request.pathParam("path");
        Path file = find(name).orElseThrow(() -> new Refusal(404, "This job has no file " + name + "."));
        boolean unpacks = file.toString().endsWith(".gz") && !name.endsWith(".gz");
        request.header("Content-Security-Policy", "default-src 'none'; sandbox");
        if (JobView.File.isText(name) && !name.endsWith(".gz")) {
            request.contentType("text/plain; charset=utf-8");
        } else {
            request.contentType("application/octet-stream").header("Content-Disposition", "attachment");
        }
        request.result(unpacks ? new LogFile(file).open(0) : Files.newInputStream(file));
    }

    /** Returns the part of the log that the query asks for: by default the end, or the start for a search. */
    LogWindow window(Context request, boolean growing) {
        String name = logName(request);
        Optional<LogFile> log = find(name).map(LogFile::new);
        LogWindow.Filter filter = new LogWindow.Filter(Lookup.text(request, "node"), Lookup.text(request, "q"));
        Optional<Long> before = Lookup.number(request, "before");
        // Show some context before a linked line.
        Optional<Long> from = Lookup.number(request, "from")
                .or(() -> Lookup.number(request, "at").map(offset -> Math.max(0, offset - 1500)))
                .or(() -> Optional.of(0L).filter(any -> !filter.text().isEmpty() && before.isEmpty()));
        if (log.isEmpty() && !name.equals(JobArchive.LOG)) {
            throw new Refusal(404, "This job has no file " + name + ".");
        }
        try {
            return log.isEmpty()
                    ? new LogWindow(List.of(), 0, 0, 0)
                    : from.isPresent()
                            ? LogWindow.from(log.get(), from.get(), filter, growing)
                            : LogWindow.before(log.get(), before.orElse(Long.MAX_VALUE), filter, growing);
        } catch (IOException e) {
            throw new Refusal(422, "Cannot read " + name + ": " + Words.cause(e) + ".");
        }
    }

    static String logName(Context request) {
        return Lookup.text(request, "file").isEmpty() ? JobArchive.LOG : Lookup.text(request, "file");
    }
}
