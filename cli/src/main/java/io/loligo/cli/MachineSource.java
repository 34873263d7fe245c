package io.loligo.cli;

import io.loligo.facets.job.Job;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.lab.Lab;
import io.loligo.runner.lab.LockingProvisioner;
import io.loligo.runner.lab.Locks;
import io.loligo.runner.node.Access;
import io.loligo.runner.node.Targets;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Origins;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Where a run's machines come from, and how they are entered. */
record MachineSource(Provisioner provisioner, Function<Ssh, Access> access, Origins origins) {
    /** The job's own {@code targets}. */
    static MachineSource ofTargets(Job job, String owner, CloudOptions options, Ssh client, Workspace workspace)
            throws InterruptedException {
        Optional<Path> keyFile = options.keyFile.or(workspace.site().ssh()::key).map(Path::toAbsolutePath);
        Lab lab = workspace.lab(client, keyFile, options.bootTimeout);
        List<Host> hosts = job.config().flag("check-locks").orElse(true)
                ? workspace.store().hosts().all()
                : List.of();
        Targets targets = new Targets(
                job,
                workspace.site(),
                lab.userSsh(),
                options.jumpHost,
                name -> Lab.lookUp(name, hosts).map(host -> {
                    Locks.requireOwn(host, owner);
                    return lab.reach(host);
                }));
        return new MachineSource(
                targets,
                ssh -> new Access(ssh, targets::route, options.bootTimeout),
                new Origins("", "", "", keyFile, options.jumpHost, List.of()));
    }

    /** Machines of the lab, locked for this job. */
    static MachineSource ofLocks(
            Job job, String owner, boolean blocks, CloudOptions options, Ssh client, Workspace workspace)
            throws InterruptedException {
        if (job.config().get("targets").isPresent()) {
            throw job.config()
                    .originOf("targets")
                    .problem(
                            "--lock chooses the machines, so the job can have no 'targets'. Leave out one of the two.");
        }
        Optional<Path> keyFile = options.keyFile.or(workspace.site().ssh()::key).map(Path::toAbsolutePath);
        LockingProvisioner locks = new LockingProvisioner(
                workspace.lab(client, keyFile, options.bootTimeout), job.config(), owner, blocks);
        return new MachineSource(
                locks,
                ssh -> new Access(ssh, locks::route, options.bootTimeout),
                new Origins("", "", "", keyFile, Optional.empty(), List.of()));
    }
}
