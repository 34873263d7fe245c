package io.loligo.runner.tasks.ceph;

import com.google.common.net.HostAndPort;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Daemon;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Script;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** The roles that make up one Ceph cluster, grouped by node. */
record Layout(String name, List<List<Role>> roles, Role manager) {
    static final Script SCRIPT = Script.of(Layout.class, "ceph.sh").withChanges();

    private static final int FIRST_V1_PORT = 6789;
    private static final int FIRST_V2_PORT = 3300;

    /** The clusters of the {@code ceph} tasks that have been planned so far. */
    static final class Planned {
        final Map<String, Layout> byName = new HashMap<>();
    }

    /**
     * Collects and checks a cluster's roles. Current Ceph needs a manager, so if the job names none, the first
     * monitor's node gets mgr.x.
     */
    static Layout of(String name, Value where, Plan plan) {
        List<List<Role>> roles = plan.roles().stream()
                .map(node -> node.stream()
                        .filter(role -> role.cluster().equals(name))
                        .toList())
                .toList();
        Layout layout = new Layout(name, roles, new Role((name.equals("ceph") ? "" : name + ".") + "mgr.x"));
        if (!name.matches("[A-Za-z]\\w*") || layout.of("mon").isEmpty()) {
            throw where.origin()
                    .problem(
                            "the cluster '" + name + "' needs a name of letters and digits, and a role such as mon.a.");
        }
        Stream.of("mon", "mgr", "osd", "mds", "client")
                .flatMap(type -> layout.named(type).stream())
                .forEach(role -> {
                    plan.role(Value.of(role.name(), plan.job().originOf("roles")));
                    if (!role.id().matches(role.type().equals("osd") ? "0|[1-9][0-9]{0,4}" : "\\w[\\w.-]*")) {
                        throw plan.job()
                                .originOf("roles")
                                .problem("Ceph cannot use the id of " + role
                                        + ". An OSD's id must be a number, and any other id a word.");
                    }
                });
        return layout;
    }

    static Layout planned(String name, Value where, Plan plan) {
        return Optional.ofNullable(
                        plan.shared(Planned.class, Planned::new).byName.get(name))
                .orElseThrow(() -> where.origin()
                        .problem("this built-in task needs the built-in 'ceph', and no earlier one starts the cluster '"
                                + name + "'. Put one first."));
    }

    private List<Role> named(String type) {
        return roles.stream()
                .flatMap(List::stream)
                .filter(role -> role.type().equals(type))
                .sorted(Comparator.comparing(Role::name))
                .toList();
    }

    List<Role> of(String type) {
        return type.equals("mgr") && named(type).isEmpty() ? List.of(manager) : named(type);
    }

    List<Role> daemons() {
        return Stream.of("mon", "mgr", "osd", "mds")
                .flatMap(type -> of(type).stream())
                .toList();
    }

    /** Returns a daemon's id. Ceph refuses a metadata server whose id starts with a digit, so that id gets a prefix. */
    static String id(Role role) {
        return role.type().equals("mds") && Character.isDigit(role.id().charAt(0)) ? "a" + role.id() : role.id();
    }

    Node node(Role role, Context context) {
        return context.node(
                role.equals(manager) && named("mgr").isEmpty() ? of("mon").get(0) : role);
    }

    Node first(Context context) {
        return node(of("mon").get(0), context);
    }

    List<Node> nodes(Context context) {
        return context.nodes(
                node -> node.roles().stream().anyMatch(role -> role.cluster().equals(name)));
    }

    /**
     * Returns an OSD's volume, or an empty string if its node has too few. OSDs take the volumes in the order of the
     * node's roles.
     */
    String device(Role osd, Context context) {
        Node node = context.node(osd);
        int index = node.roles().stream()
                .filter(role -> role.type().equals("osd"))
                .toList()
                .indexOf(osd);
        return index < node.volumes().size() ? node.volumes().get(index) : "";
    }

    /** Returns a monitor's address and port. Each monitor on a node gets the next port, whichever cluster it is in. */
    String address(Role monitor, boolean old, Context context) throws InterruptedException {
        Node node = context.node(monitor);

        int index = node.roles().stream()
                .filter(role -> role.type().equals("mon"))
                .toList()
                .indexOf(monitor);
        return HostAndPort.fromParts(node.ipAddress(), (old ? FIRST_V1_PORT : FIRST_V2_PORT) + index)
                .toString();
    }

    Command call(String function, String... arguments) {
        return call(name, function, List.of(arguments));
    }

    private static Command call(String cluster, String function, List<String> arguments) {
        return SCRIPT.call(function, arguments).with("CLUSTER", cluster).asRoot();
    }

    /** Calls a function of ceph.sh whose change is undone when the task is unwound. */
    static void change(
            String cluster, Context context, Node node, String input, String function, List<String> arguments)
            throws InterruptedException {
        String change = function + "-" + UUID.randomUUID().toString().substring(0, 8);
        context.onUnwind(() -> node.run(call(cluster, "undo", List.of(change))));
        node.run(call(
                        cluster,
                        function,
                        Stream.concat(Stream.of(change), arguments.stream()).toList())
                .reading(input));
    }

    /** Waits until every OSD that should be running is up and, if {@code healthy} is true, for HEALTH_OK. */
    void await(boolean healthy, Context context) throws InterruptedException {
        long running = of("osd").stream()
                .filter(osd -> Daemon.of(context, osd).isRunning())
                .count();
        Concurrent.reportingWait(
                healthy ? "Ceph to report HEALTH_OK" : "Ceph's OSDs to come up",
                () -> "",
                () -> first(context)
                        .run(call("await_cluster", Long.toString(running), healthy ? "healthy" : "", "900")
                                .shownAs(healthy ? "wait for HEALTH_OK" : "wait for the OSDs")));
    }
}
