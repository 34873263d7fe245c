package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.store.Host;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** Runs a step on several hosts of the lab at once. A failure on one host is reported, and does not stop the others. */
public final class EachHost {
    private static final int AT_ONCE = 16;

    private EachHost() {}

    public static Outcome run(List<Host> hosts, UserOutput output, Concurrently.Step<Host> step)
            throws InterruptedException {
        AtomicBoolean failed = new AtomicBoolean();
        Concurrently.forEach(hosts, AT_ONCE, host -> {
            try {
                step.apply(host);
            } catch (UnavailableException | InputException e) {
                output.error((Words.cause(e).contains(host.name()) ? "" : host.name() + ": ") + Words.cause(e));
                failed.set(true);
            }
        });
        return failed.get() ? Outcome.FAILED : Outcome.PASSED;
    }
}
