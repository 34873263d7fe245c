package io.loligo.cli.command;

import io.loligo.runner.app.UploadRun;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags for uploading results. */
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

    /**
     * Returns the upload request, if any. {@code --archive-upload} and {@code --upload-private} imply {@code --upload}.
     */
    Optional<UploadRun.Request> request() {
        return Optional.of(new UploadRun.Request(destination, url, isPrivate))
                .filter(any -> wanted || destination.isPresent() || isPrivate);
    }
}
