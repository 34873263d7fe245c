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

/** What one command on one node has printed. The lines are kept only in their file, and there is one position to read them from. */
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
            // A watch that starts again, as after a reboot, goes on in the same file.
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
     * At word boundaries, so that {@code volume:1} does not find {@code volume:10}. A dash joins words, so that
     * {@code disk:UpToDate} does not find {@code peer-disk:UpToDate}.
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
        /** Returns whether it wants more. */
        boolean read(String line, long number);
    }

    /** Moves the position on, line by line. Returns which lines were read if the time ran out, and otherwise nothing. */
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
            // A line with no end is still being written, and is read the next time.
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
