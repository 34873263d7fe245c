package io.loligo.provisioner;

import java.util.List;
import java.util.stream.Stream;

/**
 * What a reusable machine's next user must know about it.
 *
 * @param hostKey as verified after the first boot; empty if it is not known
 * @param baseline a digest of the machine's state before its first job; empty if that was never recorded
 * @param jobs the latest jobs that the machine has served, oldest first, each as {@code RUN/ID}
 */
public record MachineHistory(String hostKey, String baseline, List<String> jobs) {
    public static final MachineHistory NEW = new MachineHistory("", "", List.of());

    /** Each job takes a label, and a cloud allows a server only so many. */
    public static final int MOST_JOBS = 20;

    public MachineHistory after(String job) {
        return new MachineHistory(
                hostKey,
                baseline,
                Stream.concat(jobs.stream().skip(Math.max(0, jobs.size() + 1 - MOST_JOBS)), Stream.of(job))
                        .toList());
    }
}
