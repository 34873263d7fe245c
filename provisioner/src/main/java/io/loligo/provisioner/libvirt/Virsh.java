package io.loligo.provisioner.libvirt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.LocalProgram;
import io.loligo.provisioner.waiting.ReportedWait;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Runs {@code virsh} against one local or remote hypervisor and its storage pool. Files are transferred through libvirt
 * too, so no other access is needed.
 */
record Virsh(String uri, String pool) {
    private static final Duration TIMEOUT = Duration.ofHours(1);

    @CanIgnoreReturnValue
    String run(String... arguments) throws InterruptedException {
        List<String> command = new ArrayList<>(List.of("virsh", "--quiet", "--connect=" + uri));
        command.addAll(List.of(arguments));
        try (ReportedWait wait = ReportedWait.start("libvirt at " + uri + " to finish " + arguments[0])) {
            return program(command, "libvirt at " + uri + " refused " + arguments[0]);
        }
    }

    @CanIgnoreReturnValue
    static String program(List<String> command, String failure) throws InterruptedException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("LC_ALL", "C");
        if (LocalProgram.run(builder, out, err, TIMEOUT) != 0) {
            throw new UnavailableException(failure + ": "
                    + err.toString(UTF_8).replace("error: ", "").strip().replace("\n", "; ") + ".");
        }
        return out.toString(UTF_8).strip();
    }

    List<String> volumes() throws InterruptedException {
        return run("vol-list", "--pool", pool)
                .lines()
                .map(line -> line.strip().split("\\s+", 2)[0])
                .toList();
    }

    /** Creates a volume, and returns its path on the hypervisor. */
    @CanIgnoreReturnValue
    String create(String name, long bytes, String... options) throws InterruptedException {
        run(Stream.concat(
                        Stream.of(
                                "vol-create-as",
                                "--pool",
                                pool,
                                "--name",
                                name,
                                "--capacity",
                                Long.toString(bytes),
                                "--allocation",
                                "0"),
                        Stream.of(options))
                .toArray(String[]::new));
        return run("vol-path", "--pool", pool, "--vol", name);
    }

    @CanIgnoreReturnValue
    String upload(String name, Path file) throws InterruptedException {
        String path = create(name, file.toFile().length(), "--format", "raw");
        run(
                "vol-upload",
                "--pool",
                pool,
                "--vol",
                name,
                "--file",
                file.toAbsolutePath().toString());
        return path;
    }

    void delete(String volume) throws InterruptedException {
        run("vol-delete", "--pool", pool, "--vol", volume);
    }
}
