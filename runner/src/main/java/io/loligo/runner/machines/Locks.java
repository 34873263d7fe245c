package io.loligo.runner.machines;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.libvirt.GuestSpec;
import io.loligo.provisioner.libvirt.Hypervisor;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.remote.Targets;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Locks and unlocks hosts. Locking a slot creates its virtual machine, and a job's host is cleaned before it is
 * unlocked.
 */
public record Locks(Lab lab) {
    private Hosts hosts() {
        return lab.store().hosts();
    }

    /** Locks one host. Returns empty if someone else, or a job, holds it. An owner may lock the same host again. */
    public Optional<Host> lock(Host host, Hosts.Locker locker, Mapping requirements, Provisioner.Progress progress)
            throws InterruptedException {
        check(List.of(host), requirements);
        Optional<Host> locked = hosts().lock(host.name(), locker);
        return locked.isEmpty()
                ? Optional.of(hosts().named(host.name()))
                        .filter(now -> now.isLockedBy(locker.owner()) && !now.servesAJob())
                : Optional.of(
                        bringUp(List.of(locked.get()), requirements, progress).get(0));
    }

    /** Locks all the hosts that the demand asks for, or none. */
    public Optional<List<Host>> lock(
            Demand demand, Hosts.Locker locker, Mapping requirements, Provisioner.Progress progress)
            throws InterruptedException {
        check(hosts().all().stream().filter(demand::isMetBy).toList(), requirements);
        Optional<List<Host>> locked = hosts().lock(demand, 0, locker);
        return locked.isEmpty() ? locked : Optional.of(bringUp(locked.get(), requirements, progress));
    }

    /** Throws if a guest cannot be created as {@code requirements} specifies. */
    public void check(List<Host> candidates, Mapping requirements) {
        candidates.stream()
                .filter(host -> host.slot().isPresent())
                .forEach(host -> hypervisor(host).check(spec(host, requirements)));
    }

    /** Creates the guests for the slots among newly locked hosts. If one fails, all the hosts are unlocked. */
    List<Host> bringUp(List<Host> locked, Mapping requirements, Provisioner.Progress progress)
            throws InterruptedException {
        try {
            return Concurrently.map(
                    locked, host -> host.slot().isEmpty() ? host : create(host, requirements, progress));
        } catch (InterruptedException | RuntimeException e) {
            giveBack(locked);
            throw e;
        }
    }

    private Host create(Host host, Mapping requirements, Provisioner.Progress progress) throws InterruptedException {
        GuestSpec spec = spec(host, requirements);
        progress.booting("the guest " + host.name() + ", with " + spec.system());
        Hypervisor.Login login = new Hypervisor.Login(
                Targets.shortName(host.name()),
                lab.site().testUser(),
                Stream.concat(
                                Stream.of(lab.ownKey()),
                                lab.reach(host).route().credentials().stream()
                                        .filter(Identity.class::isInstance)
                                        .map(Identity.class::cast))
                        .map(Identity::publicKey)
                        .distinct()
                        .toList());
        Hypervisor.Guest guest;
        try {
            guest = hypervisor(host).create(host.name(), host.fence(), spec, login, lab.bootTimeout());
        } catch (UnavailableException e) {
            console(host).ifPresent(log -> progress.console(host.name(), log));
            throw e;
        }
        Host made = host.reached(
                login.user() + "@" + guest.address().orElse(host.name()),
                Optional.of(guest.hostKey()),
                new Host.Traits(
                        host.traits().machineType(),
                        spec.system().type().orElse(""),
                        spec.system().version().orElse(""),
                        host.traits().arch(),
                        host.traits().labels()));
        hosts().saveIfHeld(made);
        return made;
    }

    Optional<String> console(Host host) throws InterruptedException {
        try {
            return host.slot().isEmpty()
                    ? Optional.empty()
                    : Optional.of(hypervisor(host).console(host.name(), host.fence()));
        } catch (UnavailableException e) {
            return Optional.empty();
        }
    }

    Optional<PowerSwitch> power(Host host) {
        return host.slot().map(any -> hypervisor(host).power(host.name(), host.fence()));
    }

    /** Throws unless the host is locked by this owner and no job is using it. */
    public static void requireOwn(Host host, String owner) {
        if (host.lock().isEmpty()) {
            throw new InputException(host.name() + " is not locked. Lock it first.");
        } else if (host.servesAJob()) {
            throw new InputException(
                    host.name() + " is in use by the job " + host.description() + ". Stop that with 'loligo kill'.");
        } else if (!host.isLockedBy(owner)) {
            throw new InputException(host.name() + " is locked by "
                    + host.lock().get().owner() + ", not by " + owner + ". See --owner.");
        }
    }

    /** Unlocks a host, destroying a slot's guest first. If that fails, the slot stays locked. */
    public void unlock(Host host) throws InterruptedException {
        if (host.slot().isPresent()) {
            hypervisor(host).destroy(host.name(), host.fence());
        }
        hosts().unlock(host, Optional.empty());
    }

    /**
     * Cleans and unlocks a host after a job. A host that cannot be cleaned is marked down, so that it breaks no other
     * job, and the reason is returned.
     */
    @CanIgnoreReturnValue
    public Optional<String> release(Host host) throws InterruptedException {
        return release(host, Optional.empty());
    }

    /**
     * If {@code unfit} gives a reason, a physical host is marked down even when cleaning works. A guest is always
     * destroyed.
     */
    Optional<String> release(Host host, Optional<String> unfit) throws InterruptedException {
        try {
            if (host.slot().isEmpty()) {
                lab.clean(host, false, false);
            }
        } catch (UnavailableException | InputException e) {
            return markDown(host, Words.cause(e));
        }
        return unfit.isPresent() && host.slot().isEmpty() ? markDown(host, unfit.get()) : unlockOrMarkDown(host);
    }

    /** Releases a host whose holder has lost its lease. Returns a message that gives the outcome. */
    public String reclaim(Host host) throws InterruptedException {
        return release(host)
                .orElse(host.name() + " was cleaned and unlocked, since the lease of " + host.description()
                        + " was over.");
    }

    /** Unlocks hosts that no job has used, without cleaning them. This cannot be interrupted. */
    public void giveBack(List<Host> unused) {
        Concurrently.shielded(() -> Concurrently.forEach(unused, this::unlockOrMarkDown));
    }

    @CanIgnoreReturnValue
    private Optional<String> unlockOrMarkDown(Host host) throws InterruptedException {
        try {
            unlock(host);
            return Optional.empty();
        } catch (UnavailableException e) {
            return markDown(host, Words.cause(e));
        }
    }

    private Optional<String> markDown(Host host, String cause) {
        Optional<String> fault = Optional.of(host.name() + " could not be cleaned, and is marked down. " + cause);
        hosts().unlock(host, fault);
        return fault;
    }

    private GuestSpec spec(Host host, Mapping requirements) {
        return GuestSpec.of(lab.site().lab().downburst(), host.traits().machineType(), requirements)
                .withMac(host.slot().flatMap(Host.Slot::mac));
    }

    private Hypervisor hypervisor(Host host) {
        return new Hypervisor(
                host.slot().orElseThrow().hypervisor(), lab.site().lab().downburst());
    }
}
