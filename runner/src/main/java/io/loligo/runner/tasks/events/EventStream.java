package io.loligo.runner.tasks.events;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Words;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.TaskFailure;
import io.loligo.runner.task.TimeLimit;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The output of one watched command on one node. The lines are stored only in a file, and all readers share one read
 * position.
 */
final class EventStream implements AutoCloseable {
    final Node node;

    /** Completed by the first forbidden line. */
    final CompletableFuture<TaskFailure> violation = new CompletableFuture<>();

    private final Path file;
    private final FileOutputStream out;
    private final Set<String> forbidden = ConcurrentHashMap.newKeySet();
    private final Map<String, Pattern> compiled = new ConcurrentHashMap<>();
    private final ReentrantLock reading = new ReentrantLock();
    private final Semaphore arrivals = new Semaphore(0);
    private long written;
    private long position;
    private long linesRead;

    EventStream(Node node, Path file) {
        this.node = node;
        this.file = file;
        try {
            // A watch that is started again, such as after a reboot, appends to the same file.
            this.out = new FileOutputStream(file.toFile(), true);
            try (Stream<String> earlier = Files.lines(file, ISO_8859_1)) {
                this.written = earlier.count();
            }
            this.linesRead = written;
            this.position = Files.size(file);
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /**
     * Compiles a pattern that matches only at word boundaries, so that {@code volume:1} does not match
     * {@code volume:10}. A dash joins words, so {@code disk:UpToDate} does not match {@code peer-disk:UpToDate}.
     */
    static Pattern words(String pattern) {
        return Pattern.compile("(?:(?<!\\w)(?<!\\w-)|(?!\\w))(?:" + pattern + ")(?:(?!\\w)|(?<!\\w))");
    }

    boolean matches(String pattern, String line) {
        return compiled.computeIfAbsent(pattern, EventStream::words)
                .matcher(line)
                .find();
    }

    void forbid(List<String> patterns, boolean forbids) {
        if (forbids) {
            forbidden.addAll(patterns);
        } else {
            patterns.forEach(forbidden::remove);
        }
    }

    synchronized void add(String line) {
        written++;
        try {
            out.write((line.replace('\r', ' ') + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            violation.completeExceptionally(unusable(e));
        }
        forbidden.stream()
                .filter(pattern -> matches(pattern, line))
                .findFirst()
                .ifPresent(pattern -> violation.complete(forbiddenAt(pattern, written, line)));
        arrivals.release();
    }

    TaskFailure forbiddenAt(String pattern, long number, String line) {
        return new TaskFailure(
                "The forbidden '" + pattern + "' occurred on " + node.name() + ", in line " + number + " of "
                        + file.getFileName(),
                line);
    }

    interface Reader {
        /** Handles one line, and returns true to get the next. */
        boolean read(String line, long number);
    }

    /**
     * Passes lines to the reader, advancing the position, until the reader returns false. On a timeout, returns a
     * description of the lines that were read; otherwise returns empty.
     */
    Optional<String> read(TimeLimit deadline, Reader reader) throws InterruptedException {
        reading.lockInterruptibly();
        try {
            long first = linesRead + 1;
            for (boolean last = false; !last; ) {
                last = deadline.passed();
                arrivals.drainPermits();
                if (!readWhatIsThere(reader)) {
                    return Optional.empty();
                }
                arrivals.tryAcquire(deadline.remaining().toMillis() + 1, TimeUnit.MILLISECONDS);
            }
            return Optional.of(
                    (linesRead < first ? "no line after " + (first - 1) : "lines " + first + " to " + linesRead)
                            + " of " + file.getFileName());
        } catch (IOException e) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            throw unusable(e);
        } finally {
            reading.unlock();
        }
    }

    private boolean readWhatIsThere(Reader reader) throws IOException {
        try (InputStream in = new BufferedInputStream(new FileInputStream(file.toFile()))) {
            in.skipNBytes(position);
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            // A line with no newline is still being written, and is left for the next call.
            for (int next = in.read(); next >= 0; next = in.read()) {
                if (next != '\n') {
                    line.write(next);
                    continue;
                }
                position += line.size() + 1;
                if (!reader.read(line.toString(UTF_8), ++linesRead)) {
                    return false;
                }
                line.reset();
            }
        }
        return true;
    }

    private InfrastructureFailure unusable(IOException cause) {
        return new InfrastructureFailure("Cannot use " + file + ": " + Words.cause(cause) + ".", cause);
    }

    @Override
    public synchronized void close() {
        try {
            out.close();
        } catch (IOException e) {
            throw unusable(e);
        }
    }
}
