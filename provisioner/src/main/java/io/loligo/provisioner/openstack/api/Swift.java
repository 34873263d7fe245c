package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.provisioner.ObjectStore;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.Optional;
import org.openstack4j.api.types.ServiceType;
import org.openstack4j.model.storage.object.options.CreateUpdateContainerOptions;
import org.openstack4j.model.storage.object.options.ObjectPutOptions;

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
        session.tell(os -> os.objectStorage()
                .objects()
                .put(
                        escape(container),
                        escape(name),
                        new FileBody(file),
                        ObjectPutOptions.create().contentType(contentType)));
    }

    @Override
    public String link(String container, String name) {
        return session.endpoint(ServiceType.OBJECT_STORAGE) + "/" + escape(container) + "/" + escape(name);
    }

    /** openstack4j puts names into a URL as they are. */
    static String escape(String path) {
        return URLEncoder.encode(path, UTF_8)
                .replace("+", "%20")
                .replace("%2F", "/")
                .replace("%3A", ":");
    }
}
