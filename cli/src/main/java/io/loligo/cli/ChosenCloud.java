package io.loligo.cli;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.site.CloudSettings;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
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
    private Optional<String> expectedScope;
    private @Nullable Cloud cloud;

    /** No account stands for the local cloud. */
    ChosenCloud(Workspace workspace, CloudOptions options, Optional<String> owner, Optional<CloudAccount> account) {
        this.workspace = workspace;
        this.options = options;
        this.owner = owner;
        this.account = account;
        this.expectedScope = workspace.environment.get(PageActions.SCOPE);
    }

    /** For going on with an earlier run, whose machines are nowhere else. */
    void expect(String scope) {
        expectedScope = Optional.of(scope);
    }

    boolean isLocal() {
        return account.isEmpty();
    }

    Cloud enter() throws InterruptedException {
        if (cloud == null) {
            if (isLocal()) {
                LocalCloud.Settings.of(workspace.site().localCloud());
                workspace.localCloud().ensure();
            }
            cloud = new Cloud(
                    account.orElseGet(
                            () -> LocalCloud.account(workspace.localCloud().directory())),
                    options.cluster,
                    owner);
        }
        if (expectedScope
                .filter(scope ->
                        !isLocal() && !scope.equals(requireNonNull(cloud).scope()))
                .isPresent()) {
            throw new InputException("The run used the " + expectedScope.get()
                    + ", but these credentials and flags lead to the " + cloud.scope() + ".");
        }
        return cloud;
    }

    /** The flags are kept with the run, for resuming it. */
    MachineSource source(List<String> typed, boolean tearsDown) throws InterruptedException {
        Identity identity = identity();
        Optional<Route> jumpHost = jumpHost();
        return new MachineSource(
                enter().provisioner(bootOptions()),
                ssh -> Access.withKey(ssh, identity, jumpHost, options.bootTimeout),
                origins(identity, typed, tearsDown));
    }

    Optional<Route> jumpHost() throws InterruptedException {
        return options.jumpHost.isPresent()
                ? Optional.of(workspace.userSsh(options.keyFile).jump(options.jumpHost.get()))
                : Optional.empty();
    }

    String cluster() {
        return options.cluster;
    }

    Identity identity() throws InterruptedException {
        try {
            return options.keyFile.isPresent()
                    ? workspace.key(options.keyFile.get())
                    : Identity.own(workspace.home.key());
        } catch (IOException e) {
            throw workspace.home.unusable(e);
        }
    }

    /** The local cloud has one image, which stands for any system, and one network, whatever the site's may be. */
    BootOptions bootOptions() throws InterruptedException {
        Site site = workspace.site();
        CloudSettings settings = (isLocal() ? CloudSettings.of(Mapping.EMPTY) : site.cloud()).with(options.settings());
        return new BootOptions(
                isLocal() ? options.image.or(() -> Optional.of(LocalCloud.IMAGE)) : options.image,
                settings,
                new BootOptions.Login(
                        site.testUser(), options.keyName, identity().publicKey(), options.keyFile),
                options.bootTimeout,
                options.throttle,
                options.keepFor);
    }

    private Origins origins(Identity identity, List<String> typed, boolean tearsDown) throws InterruptedException {
        String name = account.map(real -> real.name().orElse("")).orElse(LocalCloud.NAME);
        List<String> place = new ArrayList<>(name.isEmpty() ? List.of() : List.of("--cloud", name));
        place.addAll(options.clusterFlags());
        owner.ifPresent(given -> place.addAll(List.of("--owner", given)));
        List<String> flags = new ArrayList<>(typed.stream()
                .filter(flag -> !flag.matches("(?s)--(cloud|cluster)=.*"))
                .toList());
        for (int index = 0; index < place.size(); index += 2) {
            flags.add(place.get(index).replace("--name", "--cluster") + "=" + place.get(index + 1));
        }
        if (tearsDown) {
            flags.add("--teardown");
        }
        return new Origins(
                name,
                enter().scope(),
                ("openstack " + Command.quote(place)).strip() + " --teardown",
                Optional.of(identity.file()),
                options.jumpHost,
                flags);
    }
}
