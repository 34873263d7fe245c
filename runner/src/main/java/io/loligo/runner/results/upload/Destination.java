package io.loligo.runner.results.upload;

import io.loligo.runner.archive.RunArchive;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A place to upload runs to. Each run goes to {@code <destination>/<run>/}. */
public interface Destination {
    /** Throws unless an upload looks possible. It writes nothing. */
    void check() throws IOException, InterruptedException;

    /**
     * Copies files, replacing any that are there.
     *
     * @param files paths relative to the run's directory
     */
    void send(RunArchive run, List<Path> files, Consumer<Path> arrived) throws IOException, InterruptedException;

    /** A link or path to the run. */
    String locate(String run);

    /** Returns where the uploaded run is, and who can read it if the destination decides that. */
    default Upload.Receipt receipt(String run) throws InterruptedException {
        return new Upload.Receipt(locate(run), Optional.empty());
    }

    /** Supplies a secret folder name for each run, which the destination may use so that links cannot be guessed. */
    default void hideRunsIn(UnaryOperator<String> folders) {}
}
