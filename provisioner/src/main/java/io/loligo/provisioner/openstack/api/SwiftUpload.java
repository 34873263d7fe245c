package io.loligo.provisioner.openstack.api;

import com.google.common.io.MoreFiles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.yaml.Fields;
import io.loligo.provisioner.UnavailableException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.openstack4j.api.types.ServiceType;

/** Uploads one file. A file that is too large for one object goes in segments, as a static large object. */
record SwiftUpload(Session session, String container, String name, Path file, String contentType) {
    /**
     * Just under Swift's default limit of 5 GiB. An operator may set a lower limit, which shows only when an upload is
     * rejected.
     */
    private static final long LARGEST_OBJECT = 5_000_000_000L;

    private static final long SEGMENT = 1L << 30;
    private static final int MAX_SEGMENTS = 1000;

    void send() throws InterruptedException {
        long size = file.toFile().length();
        long piece = size > LARGEST_OBJECT ? Math.max(SEGMENT, size / MAX_SEGMENTS + 1) : size;
        while (true) {
            try {
                if (piece == size) {
                    put(name, contentType, 0, size);
                } else {
                    putInSegments(size, piece);
                }
                return;
            } catch (ApiException e) {
                piece = piece / 2 + 1;
                if (!isTooLarge(e) || piece <= 2 || piece * MAX_SEGMENTS < size) {
                    throw e;
                }
            }
        }
    }

    /** Whether the object was rejected as too large. Swift reports that with 413, and radosgw with 400. */
    private static boolean isTooLarge(ApiException refusal) {
        return (refusal.status() == 413 && !refusal.isOverQuota())
                || refusal.reason().contains("EntityTooLarge");
    }

    private void putInSegments(long size, long piece) throws InterruptedException {
        List<Map<String, Object>> manifest = new ArrayList<>();
        for (long start = 0; start < size; start += piece) {
            // Segments go in the file's container, so that anyone who may read the file may read them too.
            String segment = ".segments/" + name + "/" + manifest.size();
            long length = Math.min(piece, size - start);
            String digest =
                    put(segment, "application/octet-stream", start, length).header("ETag");
            manifest.add(Fields.given(
                    "path",
                    "/" + container + "/" + segment,
                    "size_bytes",
                    length,
                    "etag",
                    Optional.ofNullable(digest).map(tag -> tag.replace("\"", ""))));
        }
        session.send(session.call("PUT", ServiceType.OBJECT_STORAGE, path(name) + "?multipart-manifest=put", manifest)
                .with("Content-Type", contentType));
        // A store without static large objects would have saved the manifest as the file's content.
        if (session.send(session.call("HEAD", ServiceType.OBJECT_STORAGE, path(name), null))
                        .header("X-Static-Large-Object")
                == null) {
            throw new UnavailableException(
                    name
                            + " is too large for one object, and the cloud's object store has no static large objects. Give --archive-upload another place.");
        }
    }

    @CanIgnoreReturnValue
    private Reply put(String object, String type, long start, long length) throws InterruptedException {
        HttpRequest.BodyPublisher body = length == 0
                ? HttpRequest.BodyPublishers.noBody()
                : HttpRequest.BodyPublishers.fromPublisher(
                        HttpRequest.BodyPublishers.ofInputStream(() -> open(start, length)), length);
        return session.send(new Call(
                "PUT",
                session.url(ServiceType.OBJECT_STORAGE, path(object)),
                Map.of("Content-Type", type),
                body,
                true));
    }

    private InputStream open(long start, long length) {
        try {
            return MoreFiles.asByteSource(file).slice(start, length).openStream();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String path(String object) {
        return "/" + Swift.escape(container) + "/" + Swift.escape(object);
    }
}
