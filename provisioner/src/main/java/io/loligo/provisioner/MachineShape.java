package io.loligo.provisioner;

import java.util.Comparator;

/**
 * The properties that decide whether a machine can be reused for a job's node.
 *
 * @param setup a digest of everything that must match exactly, such as the image, the network and the volumes
 * @param ram in MB
 * @param disk in GB
 */
public record MachineShape(String setup, int cpus, int ram, int disk) {
    public static final Comparator<MachineShape> BY_SIZE = Comparator.comparingInt(MachineShape::ram)
            .thenComparingInt(MachineShape::cpus)
            .thenComparingInt(MachineShape::disk);

    /**
     * Whether a machine of this shape can be used for {@code wanted}. Sizes are minimums, so a larger machine will do.
     */
    public boolean serves(MachineShape wanted) {
        return setup.equals(wanted.setup) && cpus >= wanted.cpus && ram >= wanted.ram && disk >= wanted.disk;
    }
}
