package io.loligo.runner.results.upload;

import io.loligo.runner.archive.RunArchive;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A place for runs. Each goes to {@code <destination>/<run>/}. */
public interface Destination {
    /** Throws unless an upload looks possible. It writes nothing. */
    void check() throws IOException, InterruptedException;

    /**
     * Copies files, replacing any that are there.
     *
     * @param files relative to the run's directory
     */
    void send(RunArchive run, List<Path> files, Consumer<Path> arrived) throws IOException, InterruptedException;

    /** A link or path to the run. */
    String locate(String run);

    /** Where the whole run has arrived, and who can read it if that is not the user's own affair. */
    default Upload.Receipt receipt(String run) throws InterruptedException {
        return new Upload.Receipt(locate(run), Optional.empty());
    }

    /** Offers the destination a folder for each run whose name cannot be guessed. */
    default void hideRunsIn(UnaryOperator<String> folders) {}
}
