package io.loligo.cli;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Environment;
import io.loligo.facets.site.Site;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.runner.Home;
import io.loligo.runner.git.Repository;
import io.loligo.runner.lab.Lab;
import io.loligo.runner.plan.Catalog;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.prompt.Keyboard;
import io.loligo.runner.report.Follower;
import io.loligo.runner.report.Followers;
import io.loligo.runner.report.Mail;
import io.loligo.runner.report.Paddles;
import io.loligo.runner.ssh.Identity;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.ssh.UserSsh;
import io.loligo.runner.store.Store;
import io.loligo.runner.tasks.BuiltInTasks;
import io.loligo.runner.tasks.python.PythonTasks;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The user's surroundings. Each part is opened when it is first needed, so a command pays only for what it uses. */
final class Workspace {
    final Environment environment;
    final Home home;
    private final Map<Path, Identity> keys = new HashMap<>();
    private @Nullable Site site;
    private @Nullable Store store;

    Workspace(Environment environment) {
        this.environment = environment;
        this.home = Home.of(environment);
    }

    Site site() {
        if (site == null) {
            site = Site.load(environment, Terminal::warn);
        }
        return site;
    }

    Store store() {
        if (store == null) {
            store = site().lab().store().map(url -> new Store(url, home)).orElseGet(() -> new Store(home.store()));
            store.journal().settleAbandoned();
        }
        return store;
    }

    String defaultOwner() {
        return environment.login() + "@" + Environment.hostName();
    }

    /** For a run that is not a suite's. */
    String newRunName(String subject) {
        return environment.login() + "-" + BaseConfig.timestamp(LocalDateTime.now(ZoneId.systemDefault())) + "-"
                + subject;
    }

    Catalog catalog() {
        return new Catalog(BuiltInTasks.all(site(), Terminal::lend), new PythonTasks(site()), site().taskPath());
    }

    Planner planner(boolean localCloud) {
        return new Planner(
                site(),
                catalog(),
                home,
                localCloud ? Planner.Mode.LOCAL_CLOUD : Planner.Mode.REAL_MACHINES,
                Terminal::warn);
    }

    Mail mail() {
        return new Mail(site().reports(), store());
    }

    /** Those that the site asks for, and some more. */
    Followers followers(List<? extends Follower> more) {
        List<Follower> all = new ArrayList<>(more);
        site().reports().smtp().ifPresent(any -> all.add(mail()));
        site().reports().paddles().ifPresent(server -> all.add(new Paddles(server, store())));
        return new Followers(all, store(), Terminal::warn);
    }

    Lab lab(Ssh ssh, Optional<Path> keyFile, Duration bootTimeout) throws InterruptedException {
        return new Lab(store(), site(), home, ssh, userSsh(keyFile.or(site().ssh()::key)), bootTimeout);
    }

    Ssh newSsh() {
        return new Ssh(site().ssh().silenceLimit());
    }

    /** It asks for a passphrase only once. */
    Identity key(Path file) throws InterruptedException {
        if (!keys.containsKey(file)) {
            keys.put(file, Identity.load(file, Keyboard.passphrases(Terminal::lend)));
        }
        return requireNonNull(keys.get(file));
    }

    UserSsh userSsh(Optional<Path> keyFile) throws InterruptedException {
        return new UserSsh(
                environment,
                site().ssh().config(),
                keyFile.isPresent() ? Optional.of(key(keyFile.get())) : Optional.empty(),
                Keyboard.passphrases(Terminal::lend));
    }

    Repository repository(String url) {
        return new Repository(url, home.repositories());
    }

    Service page() {
        return new Service("page", home.directory().resolve("page"), List.of("serve", "--background"), true);
    }

    /** Two homes can share a local cloud, as two machines share a real one. */
    Service localCloud() {
        Path directory = environment
                .get("LOLIGO_LOCAL_CLOUD")
                .map(Path::of)
                .orElse(home.directory().resolve("local-cloud"));
        return new Service("local cloud", directory.toAbsolutePath(), List.of("local-cloud"), false);
    }
}
