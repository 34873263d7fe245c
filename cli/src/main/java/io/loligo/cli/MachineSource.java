package io.loligo.cli;

import io.loligo.facets.job.Job;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.node.Access;
import io.loligo.runner.node.Targets;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.store.Origins;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Where a run's machines come from, and how they are entered. */
record MachineSource(Provisioner provisioner, Function<Ssh, Access> access, Origins origins) {
    /** The job's own {@code targets}. */
    static MachineSource ofTargets(Job job, CloudOptions options, Workspace workspace) throws InterruptedException {
        Optional<Path> keyFile = options.keyFile.or(workspace.site().ssh()::key).map(Path::toAbsolutePath);
        Targets targets = new Targets(job, workspace.site(), workspace.userSsh(keyFile), options.jumpHost);
        return new MachineSource(
                targets,
                ssh -> new Access(ssh, targets::route, options.bootTimeout),
                new Origins("", "", "", keyFile, options.jumpHost, List.of()));
    }
}
