package io.loligo.runner.app;

import io.loligo.facets.site.Site;
import io.loligo.provisioner.ObjectStore;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.results.upload.Destinations;
import io.loligo.runner.results.upload.Upload;
import io.loligo.runner.store.Runs;
import io.loligo.runner.store.StoredRun;
import java.util.Optional;

/** Copies a run's results elsewhere. */
public record UploadRun(Workspace workspace) {
    /**
     * Where the results are to go.
     *
     * @param destination if empty, the site file's destination, or else the cloud's object store
     * @param url the address at which a web server shows the destination
     */
    public record Request(Optional<String> destination, Optional<String> url, boolean isPrivate) {}

    /**
     * Defaults the request's cloud to that of the latest run. The cloud that the environment names now might make
     * public a run that was meant for another.
     */
    public CloudRequest cloudOfLatest(CloudRequest asked) {
        String its = workspace.store().runs().find(Runs.LATEST).placement().cloud();
        return asked.in(asked.cloud().or(() -> Optional.of(its).filter(name -> !name.isEmpty())));
    }

    /** Uploads the latest run again. Whatever the request leaves out is taken from the earlier upload. */
    public Outcome sendLatest(Request request, CloudRequest cloud) throws InterruptedException {
        StoredRun latest = workspace.store().runs().find(Runs.LATEST);
        try (Ssh ssh = workspace.newSsh()) {
            return send(
                    check(request, Optional.of(latest), ssh, () -> ChosenCloud.of(workspace, cloud, false)),
                    latest.name());
        }
    }

    /**
     * Prepares an upload, and throws if the destination cannot be used. {@code cloud} is called only for a destination
     * in its object store.
     */
    Upload check(Request request, Optional<StoredRun> again, Ssh ssh, Concurrently.Call<ChosenCloud> cloud)
            throws InterruptedException {
        Site site = workspace.site();
        String place = request.destination
                .or(() -> again.flatMap(run -> run.sending().destination()))
                .or(site::archiveUpload)
                .orElse(Destinations.DEFAULT);
        boolean isSites = site.archiveUpload().equals(Optional.of(place));
        Optional<ObjectStore> objects =
                Destinations.needsCloud(place) ? cloud.get().enter().objectStore() : Optional.empty();
        return new Upload(
                new Upload.Request(
                        place,
                        request.isPrivate
                                || again.filter(run -> run.sending().isPrivate())
                                        .isPresent(),
                        request.url.or(() -> site.archiveUploadUrl().filter(any -> isSites))),
                new Destinations(workspace.environment(), ssh, workspace.userSsh(site.archiveUploadKey()), objects),
                workspace.store());
    }

    Outcome send(Upload upload, String run) {
        return Outcome.of(workspace.output(), () -> {
            Upload.Receipt receipt = upload.send(workspace.store().runs().find(run));
            workspace.output().result("Uploaded: " + receipt.location());
            receipt.audience().ifPresent(audience -> workspace.output().result("          (" + audience + ")"));
        });
    }
}
