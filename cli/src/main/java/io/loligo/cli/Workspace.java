package io.loligo.cli;

import io.loligo.facets.Environment;
import io.loligo.facets.site.Site;
import io.loligo.runner.Home;
import io.loligo.runner.git.Repository;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The user's surroundings. Each part is opened when it is first needed, so a command pays only for what it uses. */
final class Workspace {
    final Environment environment;
    final Home home;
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
            store = new Store(home.store());
            store.journal().settleAbandoned();
        }
        return store;
    }

    Repository repository(String url) {
        return new Repository(url, home.repositories());
    }

    Service page() {
        return new Service("page", home.directory().resolve("page"), List.of("serve", "--background"));
    }

    /** Two homes can share a local cloud, as two machines share a real one. */
    Service localCloud() {
        Path directory = environment
                .get("LOLIGO_LOCAL_CLOUD")
                .map(Path::of)
                .orElse(home.directory().resolve("local-cloud"));
        return new Service("local cloud", directory.toAbsolutePath(), List.of("local-cloud"));
    }
}
