package io.loligo.provisioner.openstack;

import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.waiting.SharedPoll;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Lends out floating addresses that the project owns but does not use, because some operators allocate a project's
 * whole quota in advance. A borrowed address gets no marks, so no teardown deletes it; neutron detaches it when its
 * server is deleted.
 */
final class SpareAddresses {
    private record Loan(Marks job, String portId) {}

    private final Neutron neutron;
    private final SharedPoll<Neutron.FloatingIp> all;
    private final ReentrantLock withKey = new ReentrantLock();
    private final Map<String, Loan> loans = new ConcurrentHashMap<>();

    SpareAddresses(Neutron neutron, SharedPoll<Neutron.FloatingIp> all) {
        this.neutron = neutron;
        this.all = all;
    }

    /**
     * Adjusts the quota so that spare addresses count as free. Unused addresses that cannot be borrowed will never be
     * freed, so they are subtracted from the total.
     */
    Allowance addedTo(Allowance quota, String networkId) throws InterruptedException {
        if (quota.limit() < 0 || quota.used() == 0) {
            return quota;
        }
        List<Neutron.FloatingIp> unused = all.fresh().stream()
                .filter(ip -> ip.portId().isEmpty() && ip.marks().isEmpty())
                .toList();
        long spare = unused.stream().filter(ip -> isSpare(ip, networkId)).count();
        long total = Math.max(0, Math.max(quota.limit(), quota.used()) - (unused.size() - spare));
        return new Allowance(total, total - quota.free() - spare);
    }

    /** Attaches a spare address to the destination and returns it, or returns empty if there is none. */
    Optional<String> borrow(String networkId, Neutron.Destination to, Marks job) throws InterruptedException {
        withKey.lockInterruptibly();
        try {
            for (Neutron.FloatingIp ip : all.fresh()) {
                if (isSpare(ip, networkId) && neutron.point(ip, Optional.of(to))) {
                    loans.put(ip.id(), new Loan(job, to.portId()));
                    return Optional.of(ip.name());
                }
            }
            return Optional.empty();
        } finally {
            withKey.unlock();
        }
    }

    void giveBack(Marks job) throws InterruptedException {
        if (loans.values().stream().anyMatch(loan -> loan.job.equals(job))) {
            for (Neutron.FloatingIp ip : all.fresh()) {
                if (loans.remove(ip.id(), new Loan(job, ip.portId()))) {
                    neutron.point(ip, Optional.empty());
                }
            }
        }
    }

    private static boolean isSpare(Neutron.FloatingIp ip, String networkId) {
        return ip.portId().isEmpty() && !ip.described() && ip.networkId().equals(networkId);
    }
}
