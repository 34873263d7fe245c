package io.loligo.cli;

import io.loligo.facets.site.Site;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.BootOptions;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.runner.node.Access;
import io.loligo.runner.ssh.Identity;
import io.loligo.runner.ssh.Route;
import io.loligo.runner.store.Origins;
import io.loligo.runner.task.Command;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The cloud that the flags name. It is entered, and the local one started, only when it is first needed. */
final class ChosenCloud {
    private final Workspace workspace;
    private final CloudOptions options;
    private final Optional<String> owner;
    private final Optional<CloudAccount> account;
    private @Nullable Cloud cloud;

    /** No account stands for the local cloud. */
    ChosenCloud(Workspace workspace, CloudOptions options, Optional<String> owner, Optional<CloudAccount> account) {
        this.workspace = workspace;
        this.options = options;
        this.owner = owner;
        this.account = account;
    }

    boolean isLocal() {
        return account.isEmpty();
    }

    Cloud enter() throws InterruptedException {
        if (cloud == null) {
            if (isLocal()) {
                workspace.localCloud().ensure();
            }
            cloud = new Cloud(
                    account.orElseGet(
                            () -> LocalCloud.account(workspace.localCloud().directory())),
                    options.cluster,
                    owner);
        }
        return cloud;
    }

    MachineSource source() throws InterruptedException {
        Identity identity = identity();
        Optional<Route> jumpHost = options.jumpHost.isPresent()
                ? Optional.of(workspace.userSsh(options.keyFile).jump(options.jumpHost.get()))
                : Optional.empty();
        return new MachineSource(
                provisioner(identity),
                ssh -> Access.withKey(ssh, identity, jumpHost, options.bootTimeout),
                origins(identity));
    }

    private Identity identity() throws InterruptedException {
        try {
            return options.keyFile.isPresent()
                    ? workspace.key(options.keyFile.get())
                    : Identity.own(workspace.home.key());
        } catch (IOException e) {
            throw workspace.home.unusable(e);
        }
    }

    /** The local cloud has one image, which stands for any system, and one network, whatever the site's may be. */
    private Provisioner provisioner(Identity identity) throws InterruptedException {
        Site site = workspace.site();
        return enter().provisioner(new BootOptions(
                isLocal() ? options.image.or(() -> Optional.of(LocalCloud.IMAGE)) : options.image,
                isLocal() ? options.network : options.network.or(site::network),
                options.keyName,
                identity.publicKey(),
                options.keyFile,
                site.testUser(),
                options.bootTimeout));
    }

    private Origins origins(Identity identity) throws InterruptedException {
        String name = account.map(real -> real.name().orElse("")).orElse(LocalCloud.NAME);
        List<String> teardown = new ArrayList<>(List.of("openstack"));
        if (!name.isEmpty()) {
            teardown.addAll(List.of("--cloud", name));
        }
        teardown.addAll(options.clusterFlags());
        owner.ifPresent(given -> teardown.addAll(List.of("--owner", given)));
        teardown.add("--teardown");
        return new Origins(
                name, enter().scope(), Command.quote(teardown), Optional.of(identity.file()), options.jumpHost);
    }
}
