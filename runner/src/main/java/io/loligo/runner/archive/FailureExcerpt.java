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
    /** Of a command that printed more, only the end is searched, since the job's machines are waiting. */
    private static final long MOST_SEARCHED = 32 << 20;

    private FailureExcerpt() {}

    /**
     * The lines come from the output of the command that failed.
     *
     * @param output the last of what that command printed
     * @param taskStart where the latest task began in the log, for a command that the log has no mark of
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

    /** The logger under which the output's last line stands. */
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
        for (long next = Math.max(start, end - MOST_SEARCHED); next < end; ) {
            LogWindow window = LogWindow.from(file, next, LogWindow.Filter.NONE, false);
            window.lines().stream()
                    .filter(line -> line.offset() < end)
                    .forEach(line -> reader.accept(line.offset(), LogLine.parse(line.text())));
            next = window.end() > next ? window.end() : end;
        }
    }
}
