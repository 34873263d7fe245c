package io.loligo.runner.schedule;

import io.loligo.facets.InputException;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineHistory;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.MachineShape;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.ReusableMachine;
import io.loligo.provisioner.ReusableMachines;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.machines.MachineCleaner;
import io.loligo.runner.machines.Pacing;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The reusable servers of the simulated cloud as one process sees them, with their cleaning and the process's clock. */
final class SimulatedReuse implements ReusableMachines, MachineCleaner, Pacing {
    /** A list of offers may be this old, and so name machines that have since been claimed, even by this process. */
    private static final int STALE_SECONDS = 60;

    private final World world;
    private final SimulatedProcess process;
    private final SimulatedCloud.Client client;
    private final Set<String> setAside = new HashSet<>();
    private List<Offer> listed = List.of();
    private int listAgainAt;

    SimulatedReuse(World world, SimulatedProcess process, SimulatedCloud.Client client) {
        this.world = world;
        this.process = process;
        this.client = client;
    }

    /** Jobs of more than two nodes need another kind of machine, so idle machines have to give way. */
    @Override
    public List<MachineShape> shapes(MachineRequest request) {
        if (world.spec(request.job()).behaviour() == Scenario.Behaviour.NEVER_FITS) {
            throw new InputException("No flavor is large enough.");
        }
        return Collections.nCopies(
                request.nodes().size(),
                new MachineShape(world.spec(request.job()).nodes() > 2 ? "one" : "other", 1, 1, 1));
    }

    @Override
    public Booking book(MachineRequest request, boolean mayEvict, Provisioner.Notices notices) {
        process.callCloud();
        if (!client.promise(request.nodes().size(), mayEvict, setAside)) {
            return new Refused(new Availability.Shortage("quota", Availability.Outlook.WHEN_JOBS_END));
        }
        return new Booked() {
            private boolean used;

            @Override
            public Optional<List<ReusableMachine>> boot(Provisioner.Progress progress) {
                cancel();
                process.callCloud();
                if (world.has(Scenario.Trouble.BOOTS_FAIL)) {
                    throw new UnavailableException("No valid host was found.");
                }
                return Optional.of(shapes(request).stream()
                        .<ReusableMachine>map(shape -> {
                            SimulatedCloud.Server server =
                                    new SimulatedCloud.Server(request.run(), (SimulatedJob) progress);
                            server.id = "server" + ++world.cloud.boots;
                            world.cloud.servers.add(server);
                            return new Handle(server, shape);
                        })
                        .toList());
            }

            @Override
            public void cancel() {
                client.promised -= used ? 0 : request.nodes().size();
                used = true;
            }
        };
    }

    @Override
    public List<Offer> offers() {
        if (world.timeline.second() >= listAgainAt) {
            listed = world.cloud.servers.stream()
                    .flatMap(server -> server.offer.stream())
                    .toList();
            listAgainAt = world.timeline.second() + STALE_SECONDS;
        }
        process.callCloud();
        return listed.stream()
                .filter(offer -> !setAside.contains(offer.machineId()))
                .toList();
    }

    @Override
    public Optional<Machine> machineOf(Offer offer) {
        return Optional.empty();
    }

    @Override
    public boolean setAside(Offer offer) {
        return setAside.add(offer.machineId());
    }

    @Override
    public void putBack(Offer offer) {
        setAside.remove(offer.machineId());
    }

    @Override
    public Optional<ReusableMachine> claim(Offer offer, MachineRequest request, int node, Provisioner.Notices notices) {
        process.callCloud();
        return world.cloud.servers.stream()
                .filter(server -> server.offer.equals(Optional.of(offer)))
                .findFirst()
                .map(server -> {
                    server.offer = Optional.empty();
                    server.kept = false;
                    server.mark = request.run();
                    return new Handle(server, offer.shape());
                });
    }

    @Override
    public void removeExpired(Provisioner.Notices notices) {
        process.callCloud();
        world.cloud.delete(server -> server.offer.filter(Offer::clean).isPresent());
    }

    private final class Handle implements ReusableMachine, Lease {
        private final SimulatedCloud.Server server;
        private final MachineShape shape;

        Handle(SimulatedCloud.Server server, MachineShape shape) {
            this.server = server;
            this.shape = shape;
        }

        @Override
        public Lease lease() {
            return this;
        }

        @Override
        public List<Machine> machines() {
            return List.of(new Machine(
                    server.id, server.id, new SshAddress("a", "b", 22), "", "", List.of(), Machine.Kind.CREATED));
        }

        @Override
        public MachineShape shape() {
            return shape;
        }

        @Override
        public void offer(MachineHistory history, Optional<Instant> until) {
            world.check(!server.dirty, "a machine was offered unclean");
            leave(history, true);
        }

        @Override
        public void keep(MachineHistory history) {
            leave(history, false);
        }

        private void leave(MachineHistory history, boolean clean) {
            process.callCloud();
            server.kept = true;
            server.offer = Optional.of(new Offer(server.id, shape, history, clean));
            listAgainAt = 0;
        }

        @Override
        public void destroy() {
            process.callCloud();
            world.cloud.delete(server::equals);
        }
    }

    @Override
    public String recordBaseline(Machine machine, String hostKey) {
        return "baseline";
    }

    @Override
    public List<String> clean(Machine machine, MachineHistory history) {
        process.callCloud();
        if (world.timeline.random.nextInt(8) == 0) {
            return List.of("a package");
        }
        // The server is gone if another worker has cleaned up after this one, while this one was paused.
        SimulatedCloud.Server server =
                world.cloud.find(machine).orElseThrow(() -> new UnavailableException("The machine does not answer."));
        world.check(server.offer.isEmpty(), "a machine was cleaned without a claim");
        server.dirty = false;
        return List.of();
    }

    @Override
    public void awaitNetwork(List<Machine> machines) {}

    @Override
    public void forget(String machineId) {
        world.check(
                world.cloud.servers.stream()
                        .filter(server -> server.id.equals(machineId))
                        .noneMatch(server -> server.user.process == process && server.user.isWorkingOn(machineId)),
                "the connection that a job was using was closed");
    }

    @Override
    public Instant now() {
        return world.timeline.clock.instant();
    }

    @Override
    public void pause(Duration about) {
        world.timeline.runUntil(world.timeline.second() + (int) about.toSeconds());
        process.requireAlive();
    }

    @Override
    public <T> void atOnce(List<T> items, Concurrently.Step<T> step) throws InterruptedException {
        for (T item : items) {
            step.apply(item);
        }
    }
}
