package io.loligo.provisioner.openstack.api;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.openstack4j.model.image.v2.Image.ImageStatus;

/** Images. */
public final class Glance {
    private final Session session;

    public Glance(Session session) {
        this.session = session;
    }

    /** The last three are empty where the image does not say. */
    public record Image(
            String id,
            String name,
            boolean active,
            int minRam,
            int minDisk,
            String distro,
            String version,
            String arch) {}

    public List<Image> images() throws InterruptedException {
        return session.list(
                (os, page) -> os.imagesV2().list(page).stream()
                        .map(image -> new Image(
                                image.getId(),
                                requireNonNullElse(image.getName(), image.getId()),
                                image.getStatus() == ImageStatus.ACTIVE,
                                requireNonNullElse(image.getMinRam(), 0L).intValue(),
                                requireNonNullElse(image.getMinDisk(), 0L).intValue(),
                                requireNonNullElse(image.getOsDistro(), ""),
                                requireNonNullElse(image.getOsVersion(), ""),
                                requireNonNullElse(image.getArchitecture(), "")))
                        .toList(),
                Image::id);
    }
}
