package io.loligo.runner.schedule;

import io.loligo.facets.InputException;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.ReusableMachines;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Servers under a quota. As the real cloud does, it deletes by marks, and trusts whoever asks. */
final class SimulatedCloud {
    final List<Server> servers = new ArrayList<>();
    int boots;

    private final World world;

    /** {@code user} is the job that has it, and null for one that another run made. */
    static final class Server {
        RunMark mark;
        SimulatedJob user;
        boolean kept;

        /** Only for a reusable server. */
        String id = "";

        /** Whether a job has used it since it was last cleaned. */
        boolean dirty;

        Optional<ReusableMachines.Offer> offer = Optional.empty();

        Server(RunMark mark, SimulatedJob user) {
            this.mark = mark;
            this.user = user;
        }
    }

    SimulatedCloud(World world) {
        this.world = world;
    }

    /** Those of other runs are beside the quota. */
    private long count(Predicate<Server> which) {
        return servers.stream()
                .filter(server -> server.user != null)
                .filter(which)
                .count();
    }

    Optional<Server> find(Machine machine) {
        return servers.stream().filter(server -> server.id.equals(machine.id())).findFirst();
    }

    /** A job starts its tasks on these reusable machines. */
    void use(List<Machine> machines, SimulatedJob job) {
        for (Machine machine : machines) {
            find(machine)
                    .ifPresentOrElse(
                            server -> {
                                world.check(
                                        !server.dirty,
                                        "job " + job.id
                                                + " got a machine that another job is using, or has left unclean");
                                world.check(
                                        !server.kept, "job " + job.id + " got a machine that is on offer to others");
                                server.dirty = true;
                                server.user = job;
                            },
                            job::loseMachines);
        }
    }

    void delete(Predicate<Server> which) {
        for (Server server : servers.stream().filter(which).toList()) {
            world.check(server.user != null, "a machine of another run was deleted");
            if (server.user != null) {
                server.user.loseMachines();
            }
            servers.remove(server);
        }
    }

    Provisioner as(SimulatedProcess process) {
        return new Client(process);
    }

    final class Client implements Provisioner {
        private final SimulatedProcess process;
        private final int quota = world.scenario.capacity();
        int promised;

        Client(SimulatedProcess process) {
            this.process = process;
        }

        private void call() {
            process.callCloud();
        }

        @Override
        public void check(List<MachineRequest> requests) {
            call();
        }

        @Override
        public Availability reserve(MachineRequest request, boolean mayEvict, Notices notices) {
            call();
            int wanted = request.nodes().size();
            if (world.spec(request.job()).behaviour() == Scenario.Behaviour.NEVER_FITS) {
                throw new InputException("No flavor is large enough.");
            }
            return promise(wanted, mayEvict, Set.of())
                    ? new Availability.Reserved(new Promise(request))
                    : new Availability.Shortage("quota", Availability.Outlook.WHEN_JOBS_END);
        }

        boolean promise(int wanted, boolean mayEvict, Set<String> spared) {
            Predicate<Server> givesWay = server -> server.kept && !spared.contains(server.id);
            if (mayEvict
                    && wanted > quota - promised - count(any -> true)
                    && wanted <= quota - promised - count(givesWay.negate())) {
                delete(givesWay.and(server -> server.user != null));
            }
            boolean fits = wanted <= quota - promised - count(any -> true);
            promised += fits ? wanted : 0;
            return fits;
        }

        @Override
        public ReusableMachines reusable(String preparation) {
            return new SimulatedReuse(world, process, this);
        }

        private final class Promise implements Reservation {
            private final MachineRequest request;
            private boolean used;

            Promise(MachineRequest request) {
                this.request = request;
            }

            @Override
            public Lease acquire(Progress progress) {
                cancel();
                call();
                boots++;
                if (world.has(Scenario.Trouble.BOOTS_FAIL)) {
                    throw new UnavailableException("No valid host was found.");
                }
                SimulatedJob job = (SimulatedJob) progress;
                request.nodes().forEach(any -> servers.add(new Server(request.run(), job)));
                return new Lease() {
                    @Override
                    public List<Machine> machines() {
                        return List.of();
                    }

                    @Override
                    public void keep() {
                        call();
                        servers.stream().filter(server -> server.user == job).forEach(server -> server.kept = true);
                    }

                    @Override
                    public void destroy() {
                        call();
                        delete(server -> server.user == job);
                    }
                };
            }

            @Override
            public void cancel() {
                promised -= used ? 0 : request.nodes().size();
                used = true;
            }
        }

        @Override
        public void removeLeftovers(RunMark run, Notices notices) {
            finish(run);
        }

        @Override
        public void finish(RunMark run) {
            call();
            delete(server -> server.mark.equals(run) && !server.kept);
        }

        @Override
        public void removeLeftoversOf(String worker, Notices notices) {
            call();
            delete(server -> server.mark.worker().equals(worker) && !server.kept);
        }

        @Override
        public double share(MachineRequest request) {
            return request.nodes().size() / (double) quota;
        }

        @Override
        public String project() {
            return "project";
        }

        @Override
        public Reservation awaitReservation(MachineRequest request, Progress progress) {
            throw new UnsupportedOperationException("The scheduler never waits inside a source of machines.");
        }
    }
}
