package io.loligo.runner.lab;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.store.Claims;
import io.loligo.runner.store.Host;
import java.util.List;
import java.util.function.Consumer;

/** Clears up after processes whose lease is over. Whoever needs machines does this, so it takes no service. */
public record Janitor(Lab lab, Tenure tenure, Consumer<String> notes) {
    /** Ends or requeues their jobs. Returns their machines, which are now this process's to {@link #clean}. */
    public List<Host> takeOver() {
        for (Claims.Buried buried : lab.store().holders().reap()) {
            notes.accept("Job " + buried.job().id() + " of " + buried.job().run() + " is "
                    + buried.job().status().word() + ". " + buried.reason());
            JobArchive.completeFor(buried.job(), buried.directory());
        }
        return lab.store().hosts().adopt(tenure.id());
    }

    public void clean(Host host) throws InterruptedException {
        notes.accept(new Locks(lab)
                .release(host)
                .orElse(host.name() + " was cleaned and unlocked, since the lease of " + host.description()
                        + " was over."));
    }

    public void sweep() throws InterruptedException {
        Concurrently.forEach(takeOver(), this::clean);
    }
}
