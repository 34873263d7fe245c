package io.loligo.provisioner.openstack.api;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.openstack4j.api.Builders;
import org.openstack4j.api.types.ServiceType;
import org.openstack4j.model.storage.block.BlockLimits;

/** Volumes. A cloud without the service has none, and no quota for any. */
public final class Cinder {
    private final Session session;

    public Cinder(Session session) {
        this.session = session;
    }

    /** Its status is in lower case, and "unrecognized" for one that openstack4j does not know, such as "reserved". */
    public record Volume(String id, String name, String status, int gigabytes, Optional<Marks> marks)
            implements Resource {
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
        return session.ask(os -> {
            BlockLimits.Absolute limits = os.blockStorage().getLimits().getAbsolute();
            return Map.of(
                    Allowance.Of.VOLUMES, new Allowance(limits.getMaxTotalVolumes(), limits.getTotalVolumesUsed()),
                    Allowance.Of.GIGABYTES,
                            new Allowance(limits.getMaxTotalVolumeGigabytes(), limits.getTotalGigabytesUsed()));
        });
    }

    /** Returns the new volume's id. */
    public String create(String name, int gigabytes, Marks marks) throws InterruptedException {
        return session.ask(os -> os.blockStorage()
                .volumes()
                .create(Builders.volume()
                        .name(name)
                        .size(gigabytes)
                        .metadata(marks.asMetadata())
                        .build())
                .getId());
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
                                Marks.fromMetadata(volume.getMetaData())))
                        .toList(),
                Volume::id);
    }

    /** Only asks. The volume is gone when it is no longer listed. */
    public void delete(Volume volume) throws InterruptedException {
        session.lookUp(os -> os.blockStorage().volumes().delete(volume.id()));
    }
}
