package io.loligo.runner.archive;

import io.loligo.facets.Words;
import io.loligo.runner.findings.Excerpt;
import io.loligo.runner.findings.Findings;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;

/** Finds in a job's log the lines that explain its failure. */
public final class FailureExcerpt {
    /** Limits the search to the end of a long output, since the job holds its machines meanwhile. */
    private static final long MAX_SEARCHED = 32 << 20;

    private FailureExcerpt() {}

    /**
     * Returns the lines of the failed command's output that best explain the failure.
     *
     * @param output the end of that command's output
     * @param taskStart the log offset of the latest task, where the search starts if the log has not marked the command
     * @param end the size of the log when the failure was seen
     */
    public static List<Findings.Line> of(JobArchive archive, String output, long taskStart, long end)
            throws IOException {
        LogFile file = new LogFile(archive.directory().resolve(JobArchive.LOG));
        Optional<JobLog.FailedCommand> command = archive.log().failedCommand(output);
        if (output.isBlank()) {
            return List.of();
        } else if (command.isEmpty()) {
            command = loggerOf(output, file, taskStart, end)
                    .map(logger -> new JobLog.FailedCommand(logger, taskStart, end, output));
        }
        Excerpt excerpt = new Excerpt();
        if (command.isPresent()) {
            String logger = command.get().logger();
            forEachLine(file, command.get().start(), command.get().end(), (offset, line) -> {
                if (line.level().equals("INFO") && line.source().equals(logger)) {
                    excerpt.add(offset, line.text());
                }
            });
        }
        return excerpt.lines();
    }

    /** Finds the logger that logged the last line of {@code output}. */
    private static Optional<String> loggerOf(String output, LogFile file, long start, long end) throws IOException {
        String last = Words.plain(output.strip().lines().reduce("", (earlier, later) -> later))
                .strip();
        AtomicReference<String> logger = new AtomicReference<>();
        forEachLine(file, start, end, (offset, line) -> {
            if (line.level().equals("INFO") && line.text().strip().equals(last)) {
                logger.set(line.source());
            }
        });
        return Optional.ofNullable(logger.get());
    }

    private static void forEachLine(LogFile file, long start, long end, BiConsumer<Long, LogLine> reader)
            throws IOException {
        for (long next = Math.max(start, end - MAX_SEARCHED); next < end; ) {
            LogWindow window = LogWindow.from(file, next, LogWindow.Filter.NONE, false);
            window.lines().stream()
                    .filter(line -> line.offset() < end)
                    .forEach(line -> reader.accept(line.offset(), LogLine.parse(line.text())));
            next = window.end() > next ? window.end() : end;
        }
    }
}
