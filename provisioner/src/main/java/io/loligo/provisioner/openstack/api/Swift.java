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

/** The object store. */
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
            // Not openstack4j's HEAD, to which swift answers 204 with a length. The JDK refuses such a reply.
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
     * A radosgw's endpoint names no account unless {@code rgw_swift_account_in_url} is on. With implicit tenants an
     * anonymous reader then finds the bucket only through S3's form of the link, which names the tenant.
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

    /** openstack4j puts names into a URL as they are. */
    static String escape(String path) {
        return URLEncoder.encode(path, UTF_8)
                .replace("+", "%20")
                .replace("%2F", "/")
                .replace("%3A", ":");
    }
}
