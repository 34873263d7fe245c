package io.loligo.runner.run;

import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.store.Kills;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.util.List;

/** Watches, while a run goes on, for requests to kill, and notes the quota for the page. */
final class Lookout implements AutoCloseable {
    private static final Duration FOR_KILLS = Duration.ofMillis(500);
    private static final Duration FOR_QUOTA = Duration.ofSeconds(5);

    private final List<Background> watches;

    Lookout(String run, Dispatcher dispatcher, Provisioner provisioner, Store store) {
        watches = List.of(
                Background.every(
                        FOR_KILLS,
                        () -> store.kills().of(run).forEach((job, why) -> {
                            if (job == Kills.WHOLE_RUN) {
                                dispatcher.stopAll(why);
                            } else {
                                dispatcher.stop(job, why);
                            }
                        })),
                Background.every(FOR_QUOTA, () -> {
                    List<Provisioner.Usage> usage = provisioner.usage();
                    if (!usage.equals(store.runs().quota(run))) {
                        store.journal().quota(run, usage);
                    }
                }));
    }

    @Override
    public void close() {
        watches.forEach(Background::stop);
    }
}
