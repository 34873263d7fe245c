package io.loligo.runner.app;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.site.CloudSettings;
import io.loligo.facets.site.Site;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.BootOptions;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.runner.machines.CloudMachines;
import io.loligo.runner.machines.MachineReuse;
import io.loligo.runner.machines.Pacing;
import io.loligo.runner.machines.Reuse;
import io.loligo.runner.machines.SshMachineCleaner;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.remote.ssh.UserSsh;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.task.Command;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The cloud that the user has named. Logging in, and starting the local cloud, wait until the cloud is first needed.
 */
public final class ChosenCloud {
    /**
     * The environment variable that tells a run started from the page which cloud scope to expect, since the page's
     * credentials may be for another cloud.
     */
    static final String SCOPE = "LOLIGO_EXPECTED_SCOPE";

    private final Workspace workspace;
    private final CloudRequest options;
    private final Optional<CloudAccount> account;
    private @Nullable Cloud cloud;

    /** An empty account means the local cloud. */
    private ChosenCloud(Workspace workspace, CloudRequest options, Optional<CloudAccount> account) {
        this.workspace = workspace;
        this.options = options;
        this.account = account;
    }

    /**
     * Finds the account without contacting any server.
     *
     * @param mayFallBack whether to use the local cloud if the user has no credentials
     */
    public static ChosenCloud of(Workspace workspace, CloudRequest request, boolean mayFallBack)
            throws InterruptedException {
        if (request.namesLocalCloud(workspace.environment())) {
            return new ChosenCloud(workspace, request, Optional.empty());
        }
        Optional<CloudAccount> account = workspace.cloudAccount(request.cloud());
        if (account.isEmpty() && !mayFallBack) {
            throw new InputException("There are no cloud credentials. Source your openrc file, or save a clouds.yaml."
                    + " To run the suite's commands on this machine instead, add --cloud local.");
        }
        if (account.isEmpty()) {
            workspace
                    .output()
                    .progress("No OpenStack credentials were found, so this uses the local cloud, on this machine.");
        }
        return new ChosenCloud(workspace, request, account);
    }

    public boolean isLocal() {
        return account.isEmpty();
    }

    public Cloud enter() throws InterruptedException {
        if (cloud == null) {
            if (isLocal()) {
                LocalCloud.Settings.of(workspace.site().localCloud());
                workspace.localCloud().ensure();
            }
            cloud = new Cloud(
                    account.isPresent()
                            ? account.get()
                            : LocalCloud.account(workspace.localCloud().directory()),
                    options.cluster(),
                    options.owner());
            cloud.warnings().forEach(workspace.output()::warn);
        }
        Optional<String> expectedScope =
                options.expectedScope().or(() -> workspace.environment().get(SCOPE));
        if (expectedScope
                .filter(scope ->
                        !isLocal() && !scope.equals(requireNonNull(cloud).scope()))
                .isPresent()) {
            throw new InputException("The run used the " + expectedScope.get()
                    + ", but these credentials and flags lead to the " + cloud.scope() + ".");
        }
        return cloud;
    }

    public Provisioner provisioner() throws InterruptedException {
        return enter().provisioner(bootOptions());
    }

    public CloudMachines machines(Ssh ssh, Retention retention) throws InterruptedException {
        Provisioner provisioner = provisioner();
        Access access = access(ssh);
        Site site = workspace.site();
        Optional<Reuse> reuse = retention.reuse(site);
        if (reuse.isEmpty()) {
            return new CloudMachines(provisioner, access, retention.keep());
        }
        SshMachineCleaner cleaner = new SshMachineCleaner(access);
        return new CloudMachines(provisioner, access.sharing(cleaner::openLogin), retention.keep())
                .reusing(new MachineReuse(
                        provisioner.reusable(site.prepare().toString()), cleaner, reuse.get(), Pacing.REAL));
    }

    /**
     * Starts a timer that deletes idle machines when they expire. This is called after the last job, and works on an
     * interrupted thread too.
     */
    void deleteIdleMachinesLater(CloudMachines machines) {
        List<Instant> expiries = machines.reuse().map(MachineReuse::expiries).orElse(List.of());
        if (!expiries.isEmpty()) {
            new ExpiryTimer(workspace, requireNonNull(cloud).scope()).start(expiries, cloudFlags());
        }
    }

    private String name() {
        return account.map(real -> real.name().orElse("")).orElse(LocalCloud.NAME);
    }

    /** Returns the flags of {@code loligo openstack} that select this cloud and cluster. */
    private List<String> cloudFlags() {
        List<String> place = new ArrayList<>(name().isEmpty() ? List.of() : List.of("--cloud", name()));
        place.addAll(
                options.cluster().equals(CloudRequest.DEFAULT_CLUSTER)
                        ? List.of()
                        : List.of("--name", options.cluster()));
        options.owner().ifPresent(given -> place.addAll(List.of("--owner", given)));
        return place;
    }

    /**
     * Returns how to reach the machines over SSH. Without {@code --jump-host}, the user's SSH config may still name a
     * proxy for a server's address.
     */
    Access access(Ssh ssh) throws InterruptedException {
        Access direct =
                Access.withKey(ssh, identity(), jumpHost(), options.times().bootTimeout());
        if (isLocal() || options.login().jumpHost().isPresent()) {
            return direct;
        }
        UserSsh userSsh = workspace.userSsh(options.login().keyFile());
        return new Access(
                ssh, machine -> userSsh.withConfiguredProxy(direct.routes().apply(machine)), direct.timeout());
    }

    public Optional<Route> jumpHost() throws InterruptedException {
        return options.login().jumpHost().isPresent()
                ? Optional.of(workspace
                        .userSsh(options.login().keyFile())
                        .jump(options.login().jumpHost().get()))
                : Optional.empty();
    }

    Optional<String> owner() {
        return options.owner();
    }

    public String cluster() {
        return options.cluster();
    }

    public Identity identity() throws InterruptedException {
        try {
            return options.login().keyFile().isPresent()
                    ? workspace.key(options.login().keyFile().get())
                    : Identity.own(workspace.home().key());
        } catch (IOException e) {
            throw workspace.home().unusable(e);
        }
    }

    /**
     * Returns the options for booting machines. The local cloud has one network and one image, which stands in for any
     * system, so the site's choices of these do not apply there.
     */
    public BootOptions bootOptions() throws InterruptedException {
        Site site = workspace.site();
        CloudSettings settings = (isLocal() ? site.cloud().forLocalCloud() : site.cloud()).with(options.settings());
        return new BootOptions(
                isLocal() ? options.image().or(() -> Optional.of(LocalCloud.IMAGE)) : options.image(),
                settings,
                new BootOptions.Login(
                        site.testUser(),
                        options.login().keyName(),
                        identity().publicKey(),
                        options.login().keyFile()),
                options.times().bootTimeout(),
                options.times().throttle(),
                options.times().keepFor());
    }

    /**
     * Returns the placement to store with a run, so that it can be resumed. {@code typed} holds the user's flags that
     * create such machines again.
     */
    RunPlacement placement(List<String> typed, boolean tearsDown) throws InterruptedException {
        List<String> place = cloudFlags();
        List<String> flags = new ArrayList<>(typed.stream()
                .filter(flag -> !flag.matches("(?s)--(cloud|cluster)=.*"))
                .toList());
        for (int index = 0; index < place.size(); index += 2) {
            flags.add(place.get(index).replace("--name", "--cluster") + "=" + place.get(index + 1));
        }
        if (tearsDown) {
            flags.add("--teardown");
        }
        return new RunPlacement(
                name(),
                enter().scope(),
                ("openstack " + Command.quote(place)).strip() + " --teardown",
                Optional.of(identity().file()),
                options.login().jumpHost(),
                flags);
    }
}
