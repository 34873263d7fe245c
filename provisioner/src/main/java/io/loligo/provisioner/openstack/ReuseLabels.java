package io.loligo.provisioner.openstack;

import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineHistory;
import io.loligo.provisioner.MachineShape;
import io.loligo.provisioner.ReusableMachines;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Nova;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * The labels on a kept reusable server. They hold everything that another run, perhaps on another host, needs to use
 * the server.
 */
final class ReuseLabels {
    private static final String STATE = "loligo-reuse";
    private static final String IDLE = "idle";
    private static final String SHAPE = "loligo-shape";
    private static final String BASELINE = "loligo-baseline";
    private static final String HOST_KEY = "loligo-host-key";
    private static final String SERVED = "loligo-served-";
    private static final String ENTRANCE = "loligo-entrance";
    private static final String ADDRESS = "loligo-address";
    private static final String FLAVOR = "loligo-flavor";
    private static final String VOLUME = "loligo-volume-";
    private static final Pattern SHAPE_TEXT = Pattern.compile("(\\S+) ([0-9]{1,9}) ([0-9]{1,9}) ([0-9]{1,9})");

    private ReuseLabels() {}

    static Labels of(Machine machine, MachineShape shape, MachineHistory history, boolean clean) {
        Map<String, String> labels = new LinkedHashMap<>();
        labels.put(STATE, clean ? IDLE : "failed");
        labels.put(SHAPE, shape.setup() + " " + shape.cpus() + " " + shape.ram() + " " + shape.disk());
        labels.put(BASELINE, history.baseline());
        // An RSA key is too long for a label, so the next run reads it from the console again.
        labels.put(HOST_KEY, history.hostKey().length() > Labels.LONGEST ? "" : history.hostKey());
        labels.put(ENTRANCE, machine.ssh().host());
        labels.put(ADDRESS, machine.address());
        labels.put(FLAVOR, machine.flavor());
        putList(
                labels,
                SERVED,
                history.jobs().stream()
                        .map(job -> StringUtils.abbreviateMiddle(job, "...", Labels.LONGEST))
                        .toList());
        putList(
                labels,
                VOLUME,
                machine.disks().stream().map(Machine.Disk::volumeId).toList());
        labels.values().removeIf(String::isEmpty);
        return new Labels(labels).with(Labels.KEPT, Instant.now());
    }

    /** Whether the server is kept and has been cleaned, so that evicting it loses nothing. */
    static boolean isIdle(Nova.Server server) {
        return server.isKept() && server.labels().get(STATE).equals(Optional.of(IDLE));
    }

    static boolean hasExpired(Nova.Server server) {
        return server.labels()
                .time(Labels.EXPIRES)
                .filter(Instant.now()::isAfter)
                .isPresent();
    }

    /** Returns the server as an offer, or empty if no run could use it now. */
    static Optional<ReusableMachines.Offer> offerOf(Nova.Server server) {
        Labels labels = server.labels();
        Matcher shape = SHAPE_TEXT.matcher(labels.get(SHAPE).orElse(""));
        if (!server.isKept()
                || hasExpired(server)
                || !server.status().equals("ACTIVE")
                || !shape.matches()
                || Stream.of(BASELINE, ENTRANCE, ADDRESS)
                        .anyMatch(key -> labels.get(key).isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(new ReusableMachines.Offer(
                server.id(),
                new MachineShape(
                        shape.group(1),
                        Integer.parseInt(shape.group(2)),
                        Integer.parseInt(shape.group(3)),
                        Integer.parseInt(shape.group(4))),
                new MachineHistory(
                        labels.get(HOST_KEY).orElse(""), labels.get(BASELINE).orElseThrow(), list(labels, SERVED)),
                isIdle(server)));
    }

    /** Rebuilds the {@link Machine} from the labels of a server that is available for reuse. */
    static Machine machineOf(Nova.Server server, String login, int volumeSize) {
        Labels labels = server.labels();
        return Boot.describe(
                server,
                new SshAddress(login, labels.get(ENTRANCE).orElseThrow(), SshAddress.DEFAULT_PORT),
                labels.get(ADDRESS).orElseThrow(),
                labels.get(FLAVOR).orElse(""),
                list(labels, VOLUME),
                volumeSize);
    }

    private static void putList(Map<String, String> labels, String prefix, List<String> values) {
        IntStream.range(0, values.size()).forEach(index -> labels.put(prefix + index, values.get(index)));
    }

    private static List<String> list(Labels labels, String prefix) {
        return IntStream.iterate(0, index -> index + 1)
                .mapToObj(index -> labels.get(prefix + index))
                .takeWhile(Optional::isPresent)
                .flatMap(Optional::stream)
                .toList();
    }
}
