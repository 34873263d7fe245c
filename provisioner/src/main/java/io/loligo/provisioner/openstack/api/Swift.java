package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.provisioner.ObjectStore;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.openstack4j.api.types.ServiceType;
import org.openstack4j.model.storage.object.options.CreateUpdateContainerOptions;

/** The client for Swift, the object storage service. */
public final class Swift implements ObjectStore {
    private static final String ANY_READER = ".r:*";

    private final Session session;

    private Swift(Session session) {
        this.session = session;
    }

    public static Optional<ObjectStore> of(Session session) {
        return session.offers(ServiceType.OBJECT_STORAGE) ? Optional.of(new Swift(session)) : Optional.empty();
    }

    @Override
    public String project() {
        return session.projectId();
    }

    @Override
    public boolean isTakenByOthers(String container) throws InterruptedException {
        try {
            access(container);
            return false;
        } catch (ApiException e) {
            if (e.status() != 403) {
                throw e;
            }
            return true;
        }
    }

    @CanIgnoreReturnValue
    @Override
    public Optional<Access> access(String container) throws InterruptedException {
        try {
            // Use GET, not openstack4j's HEAD: Swift answers HEAD with 204 and a length, which the JDK rejects.
            String readers = session.get(ServiceType.OBJECT_STORAGE, "/" + escape(container) + "?format=json&limit=1")
                    .header("X-Container-Read");
            return Optional.of(readers != null && readers.contains(ANY_READER) ? Access.PUBLIC : Access.PRIVATE);
        } catch (ApiException e) {
            if (e.status() == 404) {
                return Optional.empty();
            }
            throw e;
        }
    }

    @Override
    public void create(String container, Access access) throws InterruptedException {
        CreateUpdateContainerOptions options = CreateUpdateContainerOptions.create();
        session.tell(os -> os.objectStorage()
                .containers()
                .create(escape(container), access == Access.PUBLIC ? options.accessRead(ANY_READER) : options));
    }

    @Override
    public void put(String container, String name, Path file, String contentType) throws InterruptedException {
        new SwiftUpload(session, container, name, file, contentType).send();
    }

    @Override
    public String link(String container, String name) {
        return session.endpoint(ServiceType.OBJECT_STORAGE) + "/" + escape(container) + "/" + escape(name);
    }

    /**
     * Tries the Swift link and then the S3 link. A radosgw endpoint names no account unless
     * {@code rgw_swift_account_in_url} is on, so with implicit tenants an anonymous reader needs the S3 link, which
     * names the tenant.
     */
    @Override
    public Optional<String> publicLink(String container, String name) throws InterruptedException {
        String root = session.endpoint(ServiceType.OBJECT_STORAGE).replaceAll("/swift/v1$", "");
        for (String link :
                List.of(link(container, name), root + "/" + project() + ":" + escape(container) + "/" + escape(name))) {
            if (session.isPublic(URI.create(link))) {
                return Optional.of(link);
            }
        }
        return Optional.empty();
    }

    /** Escapes a name for a URL, which openstack4j does not do. */
    static String escape(String path) {
        return URLEncoder.encode(path, UTF_8)
                .replace("+", "%20")
                .replace("%2F", "/")
                .replace("%3A", ":");
    }
}
