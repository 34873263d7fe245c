package io.loligo.provisioner.openstack.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.openstack4j.api.Builders;
import org.openstack4j.api.types.ServiceType;
import org.openstack4j.model.storage.block.builder.VolumeBuilder;

/**
 * The client for cinder, the volume service. A cloud without cinder is treated as having no volumes and a quota of
 * zero.
 */
public final class Cinder {
    private final Session session;

    public Cinder(Session session) {
        this.session = session;
    }

    /**
     * A volume. The status is in lower case, and "unrecognized" for one that openstack4j does not know, such as
     * "reserved".
     */
    public record Volume(String id, String name, String status, int gigabytes, Labels labels) implements Resource {
        /** Whether the volume is neither in use nor changing state. */
        public boolean isSettled() {
            return status.equals("available") || status.startsWith("error");
        }

        @Override
        public String kind() {
            return "volume";
        }
    }

    public boolean isOffered() {
        return session.offers(ServiceType.BLOCK_STORAGE);
    }

    public Map<Allowance.Of, Allowance> quota() throws InterruptedException {
        if (!isOffered()) {
            return Map.of(Allowance.Of.VOLUMES, new Allowance(0, 0), Allowance.Of.GIGABYTES, new Allowance(0, 0));
        }
        JsonNode limits =
                session.getIfAllowed(ServiceType.BLOCK_STORAGE, "/limits").at("/limits/absolute");
        return Map.of(
                Allowance.Of.VOLUMES, Allowance.in(limits, "maxTotalVolumes", "totalVolumesUsed"),
                Allowance.Of.GIGABYTES, Allowance.in(limits, "maxTotalVolumeGigabytes", "totalGigabytesUsed"));
    }

    /** Returns the quotas for a volume type. Each type has its own, which the project's limits do not include. */
    public Map<Allowance.Of, Allowance> quotaOf(Optional<String> type) throws InterruptedException {
        Map<Allowance.Of, Allowance> quota = new EnumMap<>(quota());
        if (type.isPresent()) {
            JsonNode set = session.getIfAllowed(
                            ServiceType.BLOCK_STORAGE, "/os-quota-sets/" + session.projectId() + "?usage=true")
                    .path("quota_set");
            quota.merge(
                    Allowance.Of.VOLUMES,
                    Allowance.in(set.path("volumes_" + type.get()), "limit", "in_use"),
                    Allowance::and);
            quota.merge(
                    Allowance.Of.GIGABYTES,
                    Allowance.in(set.path("gigabytes_" + type.get()), "limit", "in_use"),
                    Allowance::and);
        }
        return quota;
    }

    /** Returns the default volume type, or empty if the cloud does not report one. */
    public Optional<String> defaultType() throws InterruptedException {
        return Optional.ofNullable(
                isOffered()
                        ? session.getIfAllowed(ServiceType.BLOCK_STORAGE, "/types/default")
                                .at("/volume_type/name")
                                .textValue()
                        : null);
    }

    public record NewVolume(
            String name,
            int gigabytes,
            Labels labels,
            Optional<String> imageId,
            Optional<String> type,
            Optional<String> zone) {}

    /** Returns the new volume's id. */
    public String create(NewVolume volume) throws InterruptedException {
        VolumeBuilder request =
                Builders.volume().name(volume.name).size(volume.gigabytes).metadata(volume.labels.all());
        volume.imageId.ifPresent(request::imageRef);
        volume.type.ifPresent(request::volumeType);
        volume.zone.ifPresent(request::zone);
        return session.ask(
                os -> os.blockStorage().volumes().create(request.build()).getId());
    }

    public void replaceLabels(String volumeId, Labels labels) throws InterruptedException {
        session.send(session.call(
                "PUT",
                ServiceType.BLOCK_STORAGE,
                "/volumes/" + volumeId + "/metadata",
                Map.of("metadata", labels.all())));
    }

    public List<String> types() throws InterruptedException {
        return isOffered()
                ? session.ask(os -> os.blockStorage().volumes().listVolumeTypes().stream()
                        .map(type -> type.getName())
                        .toList())
                : List.of();
    }

    public List<String> zones() throws InterruptedException {
        return isOffered()
                ? session.getIfAllowed(ServiceType.BLOCK_STORAGE, "/os-availability-zone")
                        .findValuesAsText("zoneName")
                : List.of();
    }

    /** Returns the reason why a volume failed, if the cloud gives one. */
    public Optional<String> errorMessage(String volumeId) throws InterruptedException {
        try {
            return session
                    .send(versioned("GET", "/messages?resource_uuid=" + volumeId))
                    .json()
                    .findValuesAsText("user_message")
                    .stream()
                    .findFirst();
        } catch (ApiException e) {
            return Optional.empty();
        }
    }

    /** Deletes the volume's attachments to servers that no longer exist. {@code serverIds} are the servers that do. */
    public void dropAttachments(Volume volume, Set<String> serverIds) throws InterruptedException {
        for (JsonNode attachment : session.send(versioned("GET", "/attachments?volume_id=" + volume.id))
                .json()
                .path("attachments")) {
            if (attachment.path("volume_id").asText().equals(volume.id)
                    && !serverIds.contains(attachment.path("instance").asText())) {
                session.send(versioned(
                        "DELETE", "/attachments/" + attachment.path("id").asText()));
            }
        }
    }

    private Call versioned(String method, String path) {
        return session.call(method, ServiceType.BLOCK_STORAGE, path, null).with("OpenStack-API-Version", "volume 3.27");
    }

    public List<Volume> volumes() throws InterruptedException {
        if (!isOffered()) {
            return List.of();
        }
        return session.list(
                (os, page) -> os.blockStorage().volumes().list(page).stream()
                        .map(volume -> new Volume(
                                volume.getId(),
                                requireNonNullElse(volume.getName(), ""),
                                volume.getStatus().value(),
                                volume.getSize(),
                                Labels.fromMetadata(volume.getMetaData())))
                        .toList(),
                Volume::id);
    }

    /** Requests the deletion without waiting for it. The volume is gone when it is no longer listed. */
    public void delete(Volume volume) throws InterruptedException {
        session.lookUp(os -> os.blockStorage().volumes().delete(volume.id()));
    }
}
