package io.loligo.runner.tasks.external;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.task.Task;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipException;

/** A directory of users' own tasks: executables, and jars. */
public final class TaskDirectory {
    private TaskDirectory() {}

    public static List<Task> read(Path directory) {
        try (Stream<Path> listed = Files.list(directory)) {
            List<Path> files = listed.filter(Files::isRegularFile).sorted().toList();
            List<Task> tasks = new ArrayList<>();
            List<URL> jars = new ArrayList<>();
            for (Path file : files) {
                String name = String.valueOf(file.getFileName());
                if (name.endsWith(".jar")) {
                    requireJar(file);
                    jars.add(file.toUri().toURL());
                } else if (Files.isExecutable(file)
                        && name.matches("\\w[\\w.-]*")
                        && !name.matches(".*\\.(py|ya?ml)")) {
                    tasks.add(new Executable(file));
                }
            }
            if (!jars.isEmpty()) {
                // The jars share one loader, so that a task finds the libraries beside it. The loader is never closed.
                ServiceLoader.load(
                                Task.class, new URLClassLoader(jars.toArray(URL[]::new), Task.class.getClassLoader()))
                        .forEach(tasks::add);
            }
            return tasks;
        } catch (IOException | ServiceConfigurationError | LinkageError e) {
            throw new InputException("Cannot load the tasks in " + directory + ": " + Words.cause(e) + ".", e);
        }
    }

    /** Throws if the jar is damaged, since a class loader would silently skip it. */
    private static void requireJar(Path file) throws IOException {
        try {
            new JarFile(file.toFile()).close();
        } catch (ZipException e) {
            throw new IOException(file.getFileName() + " is not a whole jar; build it again", e);
        }
    }
}
