package io.loligo.provisioner;

import java.util.List;

/**
 * A machine that a job runs on.
 *
 * @param ssh where Loligo reaches it
 * @param address where the job's other machines do
 */
public record Machine(
        String id, String name, SshAddress ssh, String address, String flavor, List<Disk> disks, Kind kind) {
    /**
     * A volume. Nova's device name is only a guess, so the machine finds the disk by its serial number.
     *
     * @param directory where the machine has a link to each disk, named after the disk's bus and serial number
     * @param volumeId the serial number, of which some buses show only the start
     */
    public record Disk(String directory, String volumeId, int gigabytes) {}

    public enum Kind {
        /** A whole machine that Loligo made, and may change at will. */
        CREATED,
        /** Someone else's, named in the job's targets. Only what the job asks for is done to it. */
        GIVEN,
        /** A machine of the lab, locked for the job or by its owner. */
        LOCKED,
        /** A directory of the local cloud. Its commands run as the user, on the user's own machine. */
        SANDBOX;

        /** Whether Loligo may change it system-wide without being asked to. */
        public boolean mayBeChanged() {
            return this == CREATED || this == LOCKED;
        }

        /** Whether the machine is up before the job and after it, and so should answer at once. */
        public boolean isStanding() {
            return this == GIVEN || this == LOCKED;
        }
    }
}
