package io.loligo.runner.results.upload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultListener;
import io.loligo.runner.results.report.RunFiles;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;

/** An upload whose destination has been checked. It only reads the jobs' files, so a failure loses nothing. */
public final class Upload implements ResultListener {
    private final Request request;
    private final Destination destination;
    private final Store store;

    /**
     * What the user asked for.
     *
     * @param publicUrl where a web server shows the destination, if one does
     */
    public record Request(String destination, boolean isPrivate, Optional<String> publicUrl) {}

    public record Receipt(String location, Optional<String> audience) {}

    public Upload(Request request, Destinations destinations, Store store) throws InterruptedException {
        this.request = request;
        this.destination = destinations.parse(request.destination, request.isPrivate);
        this.store = store;
        destination.hideRunsIn(store.uploads()::secretFolder);
        try {
            destination.check();
        } catch (IOException e) {
            throw new UnavailableException("Cannot upload to " + request.destination + ": " + Words.cause(e) + ".", e);
        }
    }

    /** Saves the destination before the run starts, so that an interrupted run can still be uploaded there. */
    public void saveDestination(String run) {
        String resolved = destination instanceof DirectoryDestination local
                ? local.directory().toString()
                : request.destination;
        store.uploads().want(run, resolved, request.isPrivate);
    }

    @Override
    public void changed(StoredRun run, StoredJob job) throws InterruptedException {
        try {
            if (job.closed()) {
                Path place = Path.of(Integer.toString(job.id()));
                send(
                        run,
                        RunArchive.files(new RunArchive(run.archive()).job(job.id())).stream()
                                .map(place::resolve)
                                .toList(),
                        Set.of());
            }
        } catch (IOException | UncheckedIOException | UnavailableException e) {
            throw new UnavailableException(
                    "Not every job could be uploaded as it ended. The rest is sent when the run ends.", e);
        }
    }

    /** Sends the files that have not arrived yet. The index goes last, so that none of its links is broken. */
    public Receipt send(StoredRun run) throws InterruptedException {
        if (run.endedAt().isEmpty()) {
            throw new InputException("The run " + run.name() + " is still going. Upload it when it has ended.");
        }
        saveDestination(run.name());
        try {
            RunFiles.write(Results.of(store, run));
            List<Path> index = List.of(Path.of(RunFiles.INDEX));
            send(
                    run,
                    new RunArchive(run.archive())
                            .allFiles().stream()
                                    .filter(file -> !index.contains(file))
                                    .toList(),
                    store.uploads().sent(run.name()));
            send(run, index, Set.of());
        } catch (IOException | UnavailableException e) {
            throw new UnavailableException(
                    "The upload failed: " + Words.cause(e).replaceAll("\\.$", "") + ". The results are safe in "
                            + run.archive() + "; 'loligo openstack --upload' sends the rest.",
                    e);
        }
        Receipt receipt = destination.receipt(run.name());
        String location = request.publicUrl
                .map(url -> Redactor.URLS.text(url).replaceAll("/+$", "") + "/" + run.name() + "/" + RunFiles.INDEX)
                .orElse(receipt.location);
        store.uploads().complete(run.name(), location);
        return new Receipt(location, receipt.audience);
    }

    private void send(StoredRun run, List<Path> files, Set<String> sentBefore)
            throws IOException, InterruptedException {
        Map<Path, String> stamps = new LinkedHashMap<>();
        for (Path file : files) {
            BasicFileAttributes state = Files.readAttributes(run.archive().resolve(file), BasicFileAttributes.class);
            stamps.put(
                    file,
                    UUID.nameUUIDFromBytes(List.of(
                                            destination.locate(run.name()),
                                            file,
                                            state.size(),
                                            state.lastModifiedTime())
                                    .toString()
                                    .getBytes(UTF_8))
                            .toString());
        }
        stamps.values().removeAll(sentBefore);
        Queue<String> arrived = new ConcurrentLinkedQueue<>();
        try {
            destination.send(
                    new RunArchive(run.archive()),
                    List.copyOf(stamps.keySet()),
                    file -> arrived.add(requireNonNull(stamps.get(file))));
        } finally {
            store.uploads().sent(run.name(), arrived);
        }
    }
}
