package io.loligo.provisioner;

import java.util.Comparator;

/**
 * What decides whether a machine can serve a job's node.
 *
 * @param setup a digest of all that must be equal, such as the image, the network and the volumes
 * @param ram in MB
 * @param disk in GB
 */
public record MachineShape(String setup, int cpus, int ram, int disk) {
    public static final Comparator<MachineShape> BY_SIZE = Comparator.comparingInt(MachineShape::ram)
            .thenComparingInt(MachineShape::cpus)
            .thenComparingInt(MachineShape::disk);

    /** A job asks for the least that it needs, so a larger machine serves it too. */
    public boolean serves(MachineShape wanted) {
        return setup.equals(wanted.setup) && cpus >= wanted.cpus && ram >= wanted.ram && disk >= wanted.disk;
    }
}
