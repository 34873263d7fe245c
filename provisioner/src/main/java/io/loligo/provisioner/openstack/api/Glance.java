package io.loligo.provisioner.openstack.api;

import java.io.InputStream;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openstack4j.api.types.ServiceType;

/** Images. */
public final class Glance {
    private static final String PATCH = "application/openstack-images-v2.1-json-patch";

    private final Session session;

    public Glance(Session session) {
        this.session = session;
    }

    /** Its labels are its properties. */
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

    /** Those that the project may boot. */
    public List<Image> images() throws InterruptedException {
        return list(Map.of()).stream()
                .filter(image -> image.status.equals("active") && image.marks().isEmpty())
                .toList();
    }

    /** The project's own, in any state. */
    public List<Image> ownImages() throws InterruptedException {
        return list(Map.of("owner", session.projectId()));
    }

    private List<Image> list(Map<String, String> filter) throws InterruptedException {
        return session.listJson(ServiceType.IMAGE, "/v2/images", "images", filter).stream()
                .map(image -> {
                    Map<String, String> properties = new HashMap<>();
                    image.properties().stream()
                            .filter(field -> field.getValue().isTextual())
                            .forEach(field -> properties.put(
                                    field.getKey(), field.getValue().asText()));
                    // The smallest disk that it fits on.
                    int disk = (int) Math.max(
                            image.path("min_disk").asLong(),
                            (image.path("virtual_size").asLong() + (1L << 30) - 1) >> 30);
                    return new Image(
                            image.path("id").asText(),
                            image.path("name").asText(image.path("id").asText()),
                            image.path("status").asText(),
                            image.path("min_ram").asInt(),
                            disk,
                            new Labels(properties));
                })
                .toList();
    }

    /** Returns the id of a private image that has no data yet. */
    public String create(String name, String diskFormat, Labels properties) throws InterruptedException {
        Map<String, Object> image = new HashMap<>(properties.all());
        image.putAll(
                Map.of("name", name, "disk_format", diskFormat, "container_format", "bare", "visibility", "private"));
        return session.send(session.call("POST", ServiceType.IMAGE, "/v2/images", image))
                .json()
                .path("id")
                .asText();
    }

    /** It is tried only once, and never held in memory. */
    public void upload(String id, InputStream data) throws InterruptedException {
        session.send(new Call(
                "PUT",
                session.url(ServiceType.IMAGE, "/v2/images/" + id + "/file"),
                Map.of("Content-Type", "application/octet-stream"),
                HttpRequest.BodyPublishers.ofInputStream(() -> data),
                false));
    }

    /** Gives it its name and takes off its marks, after which no teardown deletes it. */
    public void publish(String id, String name, Marks marks) throws InterruptedException {
        List<Map<String, String>> changes =
                new ArrayList<>(List.of(Map.of("op", "replace", "path", "/name", "value", name)));
        marks.labels().inUse().all().keySet().forEach(key -> changes.add(Map.of("op", "remove", "path", "/" + key)));
        try {
            session.send(session.call("PATCH", ServiceType.IMAGE, "/v2/images/" + id, changes)
                    .with("Content-Type", PATCH));
        } catch (ApiException e) {
            // A repeat of a change that had got through.
            if (e.status() != 409) {
                throw e;
            }
        }
    }

    public void delete(Image image) throws InterruptedException {
        session.lookUp(os -> os.imagesV2().delete(image.id()));
    }
}
