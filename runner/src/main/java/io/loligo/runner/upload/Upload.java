package io.loligo.runner.upload;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.report.RunIndex;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.util.Optional;

/** An upload whose destination has been checked. It only reads the archive, so a failure loses nothing. */
public final class Upload {
    private final Request request;
    private final Destination destination;

    /**
     * What the user asked for.
     *
     * @param publicUrl where a web server shows the destination, if one does
     */
    public record Request(String destination, boolean isPrivate, Optional<String> publicUrl) {}

    public record Receipt(String location, Optional<String> audience) {}

    public Upload(Request request, Destinations destinations) throws InterruptedException {
        this.request = request;
        this.destination = destinations.parse(request.destination, request.isPrivate);
        try {
            destination.check();
        } catch (IOException e) {
            throw new UnavailableException("Cannot upload to " + request.destination + ": " + Words.cause(e) + ".", e);
        }
    }

    /** Notes the wish first, so that it outlives a run that is interrupted. */
    public void intendFor(Store store, String run) {
        String resolved = destination instanceof DirectoryDestination local
                ? local.directory().toString()
                : request.destination;
        store.journal().wantUpload(run, resolved, request.isPrivate);
    }

    public Receipt send(Store store, StoredRun run) throws InterruptedException {
        if (run.endedAt().isEmpty()) {
            throw new InputException("The run " + run.name() + " is still going. Upload it when it has ended.");
        }
        intendFor(store, run.name());
        try {
            RunIndex.write(store, run.name());
            destination.send(new RunArchive(run.archive()), new RunArchive(run.archive()).allFiles());
        } catch (IOException | UnavailableException e) {
            throw new UnavailableException(
                    "The upload failed: " + Words.cause(e).replaceAll("\\.$", "") + ". The results are safe in "
                            + run.archive() + "; send them again with 'loligo openstack --upload'.",
                    e);
        }
        String location = request.publicUrl
                .map(url -> url.replaceAll("/+$", "") + "/" + run.name() + "/" + RunIndex.FILE)
                .orElse(destination.locate(run.name()));
        store.journal().uploaded(run.name(), location);
        return new Receipt(location, destination.audience());
    }
}
