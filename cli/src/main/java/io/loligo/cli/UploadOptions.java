package io.loligo.cli;

import io.loligo.facets.site.Site;
import io.loligo.provisioner.ObjectStore;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.ssh.UserSsh;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.upload.Destinations;
import io.loligo.runner.upload.Upload;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** Where results are to go. */
final class UploadOptions {
    @Option(
            names = "--upload",
            description = "Copy each job's results elsewhere as it ends. Without --suite, send the latest run again.")
    boolean wanted;

    @Option(
            names = "--archive-upload",
            paramLabel = "PLACE",
            description =
                    "A directory, user@host:path or swift://container. Default: the site's archive_upload, else the cloud's object store.")
    Optional<String> destination = Optional.empty();

    @Option(
            names = "--archive-upload-url",
            paramLabel = "URL",
            description = "Where a web server shows that place, for the printed link.")
    Optional<String> url = Optional.empty();

    @Option(
            names = "--upload-private",
            description = "In the object store, let only the project's members read the run.")
    boolean isPrivate;

    /** Naming a place for the upload asks for one. */
    boolean isWanted() {
        return wanted || destination.isPresent() || isPrivate;
    }

    /** What the flags leave open is as it was for the earlier try, if there was one, and otherwise as the site says. */
    Upload.Request request(Site site, Optional<StoredRun> again) {
        String place = destination
                .or(() -> again.flatMap(run -> run.sending().destination()))
                .or(site::archiveUpload)
                .orElse(Destinations.DEFAULT);
        boolean isSites = site.archiveUpload().equals(Optional.of(place));
        return new Upload.Request(
                place,
                isPrivate || again.filter(run -> run.sending().isPrivate()).isPresent(),
                url.or(() -> site.archiveUploadUrl().filter(any -> isSites)));
    }

    /** The cloud is needed only for a place in its object store. */
    static Upload check(Upload.Request request, Workspace workspace, Ssh ssh, Supplier<ChosenCloud> cloud)
            throws InterruptedException {
        Optional<ObjectStore> objects = Destinations.needsCloud(request.destination())
                ? cloud.get().enter().objectStore()
                : Optional.empty();
        UserSsh userSsh = workspace.userSsh(workspace.site().archiveUploadKey());
        return new Upload(request, new Destinations(workspace.environment, ssh, userSsh, objects), workspace.store());
    }

    static void send(Upload upload, Store store, String run) throws InterruptedException {
        Upload.Receipt receipt = upload.send(store.runs().find(run));
        Terminal.result("Uploaded: " + receipt.location());
        receipt.audience().ifPresent(audience -> Terminal.result("          (" + audience + ")"));
    }
}
