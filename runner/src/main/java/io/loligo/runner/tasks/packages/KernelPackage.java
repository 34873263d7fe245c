package io.loligo.runner.tasks.packages;

import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Where a kernel comes from. */
sealed interface KernelPackage {
    /**
     * Installs the kernel and returns its release, or an empty string if the release is unknown. Returns an empty
     * Optional if the node keeps its own kernel.
     */
    Optional<String> install(Packager packager) throws InterruptedException;

    /** A package of the node's own repositories. */
    record Named(String name) implements KernelPackage {
        @Override
        public Optional<String> install(Packager packager) throws InterruptedException {
            return Optional.of(packager.node()
                    .output(packager.call("install_kernel", List.of(name)))
                    .strip());
        }
    }

    /** A package file on the machine that runs Loligo. */
    record LocalFile(Path file) implements KernelPackage {
        @Override
        public Optional<String> install(Packager packager) throws InterruptedException {
            return Optional.of(packager.node()
                    .output(packager.call("install_kernel", List.of()).reading(file))
                    .strip());
        }
    }

    /** Ubuntu's hardware enablement kernel, which is newer than a release's original one. No other system has one. */
    record HardwareEnablement() implements KernelPackage {
        @Override
        public Optional<String> install(Packager packager) throws InterruptedException {
            return packager.distribution().equals("ubuntu")
                    ? new Named("linux-image-generic-hwe-" + packager.version()).install(packager)
                    : Optional.empty();
        }
    }

    /**
     * A build whose repository holds one kernel. The repository is removed afterwards, so that no later task uses it.
     */
    record Build(Source source) implements KernelPackage {
        @Override
        public Optional<String> install(Packager packager) throws InterruptedException {
            String repository = "loligo-kernel-" + UUID.randomUUID().toString().substring(0, 8);
            Source.Found found = source.find(packager, repository).orElseThrow();
            try {
                Installation.addRepository(packager, repository, found);
                String name = packager.node()
                        .output(packager.call("kernel_offered_by", List.of(repository)))
                        .strip();
                if (name.isEmpty()) {
                    throw new InfrastructureFailure("The repository of the kernel's build has no kernel for "
                            + packager.node().name() + ": "
                            + LocalHost.withoutCredentials(found.file().strip()));
                }
                return new Named(name).install(packager);
            } finally {
                Concurrent.shielded(() -> packager.node().run(packager.call("remove_repository", List.of(repository))));
            }
        }
    }
}
