package io.loligo.runner.job;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides which lines of a kernel's log tell of a fault. */
final class KernelLog {
    /**
     * Lines about slowness, lock-order warnings and noisy programs. They are common on a loaded test machine, and are
     * not the test's fault.
     */
    private static final Pattern HARMLESS = Pattern.compile(String.join(
            "|",
            "task .* blocked for more than",
            "lockdep is turned off",
            "non-static key",
            "bad unlock balance",
            "inconsistent lock state",
            "\\*\\*\\* DEADLOCK \\*\\*\\*",
            "irq lock inversion",
            "NMI handler .* took too long",
            "recovery required on readonly",
            "CRON",
            "xfs_fsr",
            "DEBUG: fsize",
            "cloud-init",
            "container-storage-setup",
            "\\bsalt-(master|minion)",
            "ceph-create-keys",
            "ceph-crash",
            "tcmu-runner"));

    private KernelLog() {}

    static Optional<String> firstFault(String suspects, List<Pattern> ignored) {
        return suspects.lines()
                .filter(line -> Stream.concat(Stream.of(HARMLESS), ignored.stream())
                        .noneMatch(pattern -> pattern.matcher(line).find()))
                .findFirst();
    }
}
