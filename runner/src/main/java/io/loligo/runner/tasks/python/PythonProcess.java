package io.loligo.runner.tasks.python;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.Words;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.OutputTail;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A process that runs Loligo's Python source, and the pipe to it. Each frame on the pipe is two 4-byte lengths, a JSON
 * object and raw bytes. Anything that the process prints arrives on a separate stream.
 */
final class PythonProcess implements AutoCloseable {
    static final byte[] NO_BYTES = new byte[0];

    private static final String FIRST_LINE = "loligo-pipe-begins\n";
    private static final Duration DRAIN_TIME = Duration.ofSeconds(2);
    private static final ObjectMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .registerSubtypes(FromPython.class.getPermittedSubclasses())
            .registerSubtypes(Call.class.getPermittedSubclasses())
            .build();

    private final Path directory;
    private final Process process;
    private final DataOutputStream outgoing;
    private final OutputTail tail = new OutputTail();
    /** Writes messages on its own thread, since the network thread must not block while Python is busy. */
    private final ExecutorService sender = Executors.newSingleThreadExecutor(work -> daemon("to Python", work));

    private final CompletableFuture<String> ended = new CompletableFuture<>();
    private volatile @Nullable String killedFor;

    interface Receiver {
        /** Handles a message. This is called on the one thread that reads the pipe, so it must not block. */
        void receive(FromPython message, byte[] data);
    }

    PythonProcess(String interpreter, List<String> arguments, Map<String, String> variables) {
        try {
            directory = Files.createTempDirectory("loligo-");
            PythonFiles.unpack(directory.resolve("loligo"));
            ProcessBuilder program = new ProcessBuilder(
                            Stream.concat(Stream.of(interpreter, "-u", directory + "/loligo"), arguments.stream())
                                    .toList())
                    .directory(Files.createDirectory(directory.resolve("work")).toFile());
            // With optimisation on, Python would drop the asserts by which tasks fail.
            program.environment().keySet().removeAll(Set.of("SSH_AUTH_SOCK", "SSH_AGENT_PID", "PYTHONOPTIMIZE"));
            program.environment().put("PYTHONDONTWRITEBYTECODE", "1");
            program.environment().putAll(variables);
            process = LocalHost.isolated(program).start();
        } catch (IOException e) {
            throw new InfrastructureFailure("Cannot start " + interpreter + ": " + Words.cause(e) + ".", e);
        }
        outgoing = new DataOutputStream(process.getOutputStream());
    }

    /** Starts reading. What the process prints goes to {@code printed}. */
    void listen(Receiver receiver, OutputStream printed) {
        List<Thread> readers = List.of(
                daemon("from Python", () -> receiveAll(receiver)),
                daemon("Python's output", () -> copyPrinted(tail.watching(printed))));
        readers.forEach(Thread::start);
        daemon("Python's end", () -> {
                    int status = process.onExit().join().exitValue();
                    killGroup();
                    readers.forEach(reader -> Uninterruptibles.joinUninterruptibly(reader, DRAIN_TIME));
                    ended.complete(requireNonNullElse(killedFor, "ended with status " + status)
                            + (tail.text().isBlank() ? "." : ". Its last output:\n" + tail.text()));
                })
                .start();
    }

    /**
     * Returns a future that completes after the process has exited and its last message has been received. The value is
     * the rest of a sentence that starts with "Python".
     */
    CompletableFuture<String> ended() {
        return ended;
    }

    void send(ToPython message) {
        send(message, NO_BYTES);
    }

    /** Queues a message without blocking. A message to a process that has exited is dropped. */
    void send(ToPython message, byte[] data) {
        try {
            sender.execute(() -> write(message, data));
        } catch (RejectedExecutionException e) {
            // The process has been closed, so the message is dropped.
        }
    }

    private void write(ToPython message, byte[] data) {
        try {
            byte[] header = JSON.writeValueAsBytes(message);
            outgoing.writeInt(header.length);
            outgoing.writeInt(data.length);
            outgoing.write(header);
            outgoing.write(data);
            outgoing.flush();
        } catch (JsonProcessingException e) {
            kill("could not be sent a message: " + Words.cause(e));
        } catch (IOException e) {
            // The process has exited, which ended() reports.
        }
    }

    private void receiveAll(Receiver receiver) {
        try (DataInputStream in = new DataInputStream(process.getInputStream())) {
            StringBuilder preamble = new StringBuilder();
            while (preamble.indexOf(FIRST_LINE, Math.max(0, preamble.length() - FIRST_LINE.length())) < 0) {
                preamble.append((char) in.readUnsignedByte());
            }
            while (true) {
                int header = in.readInt();
                int data = in.readInt();
                receiver.receive(JSON.readValue(readFully(in, header), FromPython.class), readFully(in, data));
            }
        } catch (JsonProcessingException | RuntimeException e) {
            kill("sent a message that could not be handled: " + Words.cause(e));
        } catch (IOException e) {
            // A process that has closed the pipe should exit soon. Kill it if it does not.
            daemon("Python's silence", () -> {
                        Uninterruptibles.sleepUninterruptibly(DRAIN_TIME);
                        kill("closed its pipe to Loligo");
                    })
                    .start();
        }
    }

    private static byte[] readFully(DataInputStream in, int length) throws IOException {
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw new EOFException();
        }
        return bytes;
    }

    private void copyPrinted(OutputStream printed) {
        try (InputStream in = process.getErrorStream();
                printed) {
            in.transferTo(printed);
        } catch (IOException e) {
            // The process has exited, which ended() reports.
        }
    }

    /** Kills the process and its children. The reason follows the word "Python", as in "did not answer". */
    void kill(String reason) {
        if (process.isAlive()) {
            killedFor = requireNonNullElse(killedFor, reason + ", and was killed");
            List<ProcessHandle> children = process.descendants().toList();
            // Use the handle, since Process would also close the streams before the last output has been read.
            process.toHandle().destroyForcibly();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }

    /** Python leads a process group, so this also kills the children that Python has left behind. */
    private void killGroup() {
        try {
            LocalHost.run(new ProcessBuilder("sh", "-c", "kill -s KILL -- -" + process.pid()), DRAIN_TIME);
        } catch (InfrastructureFailure | InterruptedException e) {
            LoggerFactory.getLogger(PythonProcess.class).debug("Python's children were not killed: {}", Words.cause(e));
        }
    }

    private static Thread daemon(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        return thread;
    }

    @Override
    public void close() {
        kill("was no longer needed");
        sender.shutdownNow();
        ended.copy()
                .completeOnTimeout("", 5 * DRAIN_TIME.toSeconds(), TimeUnit.SECONDS)
                .join();
        try {
            LocalHost.delete(directory);
        } catch (IOException e) {
            LoggerFactory.getLogger(PythonProcess.class).warn("Cannot remove {}: {}", directory, Words.cause(e));
        }
    }
}
