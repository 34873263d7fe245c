package io.loligo.provisioner;

import java.util.List;

/** A machine that was started for a job. */
public record Machine(String id, String name, SshAddress ssh, String flavor, List<Disk> disks, Kind kind) {
    /** A volume, with the path at which the machine sees it. */
    public record Disk(String device, int gigabytes) {}

    public enum Kind {
        /** A whole machine that Loligo made, and may change at will. */
        CREATED,
        /** A directory of the local cloud. Its commands run as the user, on the user's own machine. */
        SANDBOX
    }
}
