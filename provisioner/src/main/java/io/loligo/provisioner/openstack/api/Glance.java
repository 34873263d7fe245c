package io.loligo.provisioner.openstack.api;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.InputStream;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openstack4j.api.types.ServiceType;

/** The client for glance, the image service. */
public final class Glance {
    private static final String PATCH = "application/openstack-images-v2.1-json-patch";

    private final Session session;

    public Glance(Session session) {
        this.session = session;
    }

    /** An image. The labels are the image's properties. */
    public record Image(String id, String name, String status, int minRam, int minDisk, Labels labels)
            implements Resource {
        @Override
        public String kind() {
            return "image";
        }

        public String property(String key) {
            return labels.get(key).orElse("");
        }
    }

    /** Returns the images that the project may boot. */
    public List<Image> images() throws InterruptedException {
        return list(Map.of()).stream()
                .filter(image -> image.status.equals("active") && image.marks().isEmpty())
                .toList();
    }

    /**
     * Finds images by id or name among those that the default list omits: community, hidden and unaccepted shared
     * images.
     */
    public List<Image> unlisted(String idOrName) throws InterruptedException {
        JsonNode byId = session.getIfAllowed(
                ServiceType.IMAGE, "/v2/images/" + Swift.escape(idOrName).replace("/", "%2F"));
        if (byId.has("id")) {
            return List.of(parse(byId));
        }
        for (String filter : List.of("visibility=community", "os_hidden=true", "visibility=shared&member_status=all")) {
            List<Image> found = session.getIfAllowed(
                            ServiceType.IMAGE, "/v2/images?" + filter + "&name=" + Swift.escape(idOrName))
                    .path("images")
                    .valueStream()
                    .map(Glance::parse)
                    .filter(image -> image.name.equals(idOrName))
                    .toList();
            if (!found.isEmpty()) {
                return found;
            }
        }
        return List.of();
    }

    /** Returns the images that the project owns, in any state. */
    public List<Image> ownImages() throws InterruptedException {
        return list(Map.of("owner", session.projectId()));
    }

    private List<Image> list(Map<String, String> filter) throws InterruptedException {
        return session.listJson(ServiceType.IMAGE, "/v2/images", "images", filter).stream()
                .map(Glance::parse)
                .toList();
    }

    private static Image parse(JsonNode image) {
        // A raw image may have no virtual size, and needs a disk as large as its file.
        long bytes =
                Math.max(image.path("virtual_size").asLong(), image.path("size").asLong());
        return new Image(
                image.path("id").asText(),
                image.path("name").asText(image.path("id").asText()),
                image.path("status").asText(),
                image.path("min_ram").asInt(),
                (int) Math.max(image.path("min_disk").asLong(), (bytes + (1L << 30) - 1) >> 30),
                Labels.fromFields(image));
    }

    /** Creates a private image with no data, and returns its id. */
    public String create(String name, String diskFormat, Labels properties) throws InterruptedException {
        Map<String, Object> image = new HashMap<>(properties.all());
        image.putAll(
                Map.of("name", name, "disk_format", diskFormat, "container_format", "bare", "visibility", "private"));
        return session.send(session.call("POST", ServiceType.IMAGE, "/v2/images", image))
                .json()
                .path("id")
                .asText();
    }

    /** Streams the image's data without holding it in memory. The upload is not retried. */
    public void upload(String id, InputStream data) throws InterruptedException {
        session.send(new Call(
                "PUT",
                session.url(ServiceType.IMAGE, "/v2/images/" + id + "/file"),
                Map.of("Content-Type", "application/octet-stream"),
                HttpRequest.BodyPublishers.ofInputStream(() -> data),
                false));
    }

    /** Gives the image its final name and removes its marks, so that no teardown deletes it. */
    public void publish(String id, String name, Marks marks) throws InterruptedException {
        List<Map<String, String>> changes =
                new ArrayList<>(List.of(Map.of("op", "replace", "path", "/name", "value", name)));
        marks.labels().inUse().all().keySet().forEach(key -> changes.add(Map.of("op", "remove", "path", "/" + key)));
        try {
            session.send(session.call("PATCH", ServiceType.IMAGE, "/v2/images/" + id, changes)
                    .with("Content-Type", PATCH));
        } catch (ApiException e) {
            // A 409 means that this was a retry, and the first request had already succeeded.
            if (e.status() != 409) {
                throw e;
            }
        }
    }

    public void delete(Image image) throws InterruptedException {
        session.lookUp(os -> os.imagesV2().delete(image.id()));
    }
}
