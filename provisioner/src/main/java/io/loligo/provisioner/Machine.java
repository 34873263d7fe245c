package io.loligo.provisioner;

import java.util.List;

/**
 * A machine that a job runs on.
 *
 * @param ssh the address at which Loligo reaches the machine
 * @param address the address at which the job's other machines reach it
 */
public record Machine(
        String id, String name, SshAddress ssh, String address, String flavor, List<Disk> disks, Kind kind) {
    /**
     * An attached volume. Nova's device name is only a guess, so the disk is found by its serial number.
     *
     * @param directory where the machine has a link to each disk, named after the disk's bus and serial number
     * @param volumeId also the disk's serial number, which some buses truncate
     */
    public record Disk(String directory, String volumeId, int gigabytes) {}

    public enum Kind {
        /** A machine that Loligo created, and may change freely. */
        CREATED,
        /** A user's machine that the job names in its targets. Loligo does only what the job asks for on it. */
        GIVEN,
        /** A lab machine, locked either for the job or by the job's owner. */
        LOCKED,
        /** A directory of the local cloud. Its commands run as the user, on the user's own machine. */
        SANDBOX;

        /** Whether Loligo may make system-wide changes to the machine without being asked to. */
        public boolean mayBeChanged() {
            return this == CREATED || this == LOCKED;
        }

        /** Whether the machine is already up before the job and stays up after it, so it should answer at once. */
        public boolean isPreexisting() {
            return this == GIVEN || this == LOCKED;
        }
    }
}
