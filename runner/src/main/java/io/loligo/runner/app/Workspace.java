package io.loligo.runner.app;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.site.Site;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.CloudAccounts;
import io.loligo.runner.Home;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.machines.Lab;
import io.loligo.runner.plan.Catalog;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.plan.git.Repository;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.remote.ssh.UserSsh;
import io.loligo.runner.results.report.Mail;
import io.loligo.runner.results.report.Paddles;
import io.loligo.runner.results.report.ResultListener;
import io.loligo.runner.results.report.ResultListeners;
import io.loligo.runner.schedule.Recovery;
import io.loligo.runner.secrets.SealedConfig;
import io.loligo.runner.secrets.Secrets;
import io.loligo.runner.store.Store;
import io.loligo.runner.tasks.prompt.Keyboard;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What commands work with: the environment, the site file, the store and the output. Each part is opened when it is
 * first needed, so a command pays only for what it uses.
 */
public final class Workspace {
    private final Environment environment;
    private final Home home;
    private final UserOutput output;
    private final Map<Path, Identity> keys = new HashMap<>();
    private final Set<String> cloudWarnings = new HashSet<>();
    private final Map<String, Optional<String>> typedSecrets = new HashMap<>();
    private final Set<String> cloudPasswords = new HashSet<>();
    private @Nullable Site site;
    private @Nullable Store store;

    public Workspace(Environment environment, UserOutput output) {
        this.environment = environment;
        this.home = Home.of(environment);
        this.output = output;
    }

    /** Returns a workspace with the same environment and store, but another output. It reads the site file again. */
    public Workspace withOutput(UserOutput other) {
        Workspace copy = new Workspace(environment, other);
        copy.store = store();
        return copy;
    }

    public Environment environment() {
        return environment;
    }

    public Home home() {
        return home;
    }

    public UserOutput output() {
        return output;
    }

    public synchronized Site site() {
        if (site == null) {
            site = Site.load(environment, output::warn);
        }
        return site;
    }

    public Store store() {
        return store(Duration.ZERO);
    }

    /**
     * Returns the store. If this call opens it, an unreachable database server is retried for {@code retryTimeout}, both
     * now and in later calls.
     */
    public synchronized Store store(Duration retryTimeout) {
        if (store == null) {
            store = site().lab()
                    .store()
                    .map(url -> new Store(url, home, retryTimeout))
                    .orElseGet(() -> new Store(home.store()));
            try {
                recovery().endAbandonedRuns();
            } catch (UnavailableException e) {
                // Only warn, since a store on a full disk can still be read.
                output.warn(Words.cause(e));
            }
        }
        return store;
    }

    /**
     * Uses the store for work that must also succeed without it. If the store cannot be used, this warns and returns
     * empty.
     */
    @CanIgnoreReturnValue
    public <T> Optional<T> ifStoreWorks(Function<Store, T> use) {
        try {
            return Optional.of(use.apply(store()));
        } catch (UnavailableException | InputException e) {
            output.warn(Words.cause(e));
            return Optional.empty();
        }
    }

    public Recovery recovery() {
        return new Recovery(store(), new SavedVerdicts(), output::progress);
    }

    public String defaultOwner() {
        return environment.login() + "@" + Environment.hostName();
    }

    /** Returns a name for a run that does not come from a suite. */
    public String newRunName(String subject) {
        return environment.login() + "-" + BaseConfig.timestamp(LocalDateTime.now(ZoneId.systemDefault())) + "-"
                + subject;
    }

    public Catalog catalog() {
        return BuiltInTasks.catalog(site(), output::lend, List.of(), site().taskPath());
    }

    public Planner planner(boolean localCloud) {
        return planner(localCloud ? Planner.Mode.LOCAL_CLOUD : Planner.Mode.REAL_MACHINES, catalog());
    }

    public Planner planner(Planner.Mode mode, Catalog catalog) {
        return new Planner(site(), catalog, home, secrets(), mode, output::warn);
    }

    public synchronized Secrets secrets() {
        return new Secrets(environment, site().written(), cloudPasswords);
    }

    public SealedConfig seals() {
        return new SealedConfig(home::configKey);
    }

    public Mail mail() {
        return new Mail(site().reports(), store());
    }

    /** The followers that the site file asks for, together with the given ones. */
    public ResultListeners listeners(List<? extends ResultListener> more) {
        List<ResultListener> all = new ArrayList<>(more);
        site().reports().smtp().ifPresent(any -> all.add(mail()));
        site().reports().paddles().ifPresent(server -> all.add(new Paddles(server, store())));
        return new ResultListeners(all, store(), output::warn);
    }

    public Lab lab(Ssh ssh, Optional<Path> keyFile, Duration bootTimeout) throws InterruptedException {
        return new Lab(store(), site(), home, ssh, userSsh(keyFile.or(site().ssh()::key)), bootTimeout);
    }

    /**
     * Finds a cloud account. The files are read on each call, since a worker's credentials may have been renewed, but
     * each warning and prompt is shown only once.
     */
    public synchronized Optional<CloudAccount> cloudAccount(Optional<String> name) throws InterruptedException {
        CloudAccounts.Dialog user = new CloudAccounts.Dialog() {
            @Override
            public void warn(String text) {
                if (cloudWarnings.add(text)) {
                    output.warn(text);
                }
            }

            @Override
            public Optional<String> askSecret(String prompt) throws InterruptedException {
                if (!typedSecrets.containsKey(prompt)) {
                    typedSecrets.put(prompt, Keyboard.askSecret(output::lend, prompt));
                }
                return requireNonNull(typedSecrets.get(prompt));
            }
        };
        Optional<CloudAccount> account = new CloudAccounts(environment, user).find(name);
        account.ifPresent(
                found -> found.credentials().secrets().forEach(secret -> cloudPasswords.add(secret.reveal())));
        return account;
    }

    public Ssh newSsh() {
        return new Ssh(site().ssh().silenceLimit());
    }

    /** Reads a private key. The user is asked for its passphrase only once. */
    public synchronized Identity key(Path file) throws InterruptedException {
        if (!keys.containsKey(file)) {
            keys.put(file, Identity.load(file, this::askPassphrase));
        }
        return requireNonNull(keys.get(file));
    }

    public UserSsh userSsh(Optional<Path> keyFile) throws InterruptedException {
        return new UserSsh(
                environment,
                site().ssh().config(),
                keyFile.isPresent() ? Optional.of(key(keyFile.get())) : Optional.empty(),
                this::askPassphrase,
                output::warn);
    }

    private Optional<String> askPassphrase(Path key) throws InterruptedException {
        return Keyboard.askSecret(output::lend, "Passphrase for " + key + ": ");
    }

    public Repository repository(String url) {
        return new Repository(url, home.repositories());
    }

    public BackgroundServer page() {
        return new BackgroundServer("page", home.directory().resolve("page"), List.of("serve", "--background"), true);
    }

    /**
     * Returns the local cloud's server. With {@code LOLIGO_LOCAL_CLOUD}, two homes can share a local cloud, as two
     * machines share a real one.
     */
    public BackgroundServer localCloud() {
        Path directory = environment
                .get("LOLIGO_LOCAL_CLOUD")
                .map(Path::of)
                .orElse(home.directory().resolve("local-cloud"));
        return new BackgroundServer("local cloud", directory.toAbsolutePath(), List.of("local-cloud"), false);
    }
}
