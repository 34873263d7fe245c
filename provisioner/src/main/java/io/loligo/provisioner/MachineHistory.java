package io.loligo.provisioner;

import java.util.List;
import java.util.stream.Stream;

/**
 * What the next job on a reusable machine needs to know about that machine.
 *
 * @param hostKey the key that was verified after the first boot; empty if it is not known
 * @param baseline a digest of the machine's state before its first job; empty if that was never recorded
 * @param jobs the latest jobs that ran on the machine, oldest first, each as {@code RUN/ID}
 */
public record MachineHistory(String hostKey, String baseline, List<String> jobs) {
    public static final MachineHistory NEW = new MachineHistory("", "", List.of());

    /** The most jobs that a history keeps. Each takes one metadata label, and clouds limit the labels per server. */
    public static final int MAX_JOBS = 20;

    public MachineHistory after(String job) {
        return new MachineHistory(
                hostKey,
                baseline,
                Stream.concat(jobs.stream().skip(Math.max(0, jobs.size() + 1 - MAX_JOBS)), Stream.of(job))
                        .toList());
    }
}
