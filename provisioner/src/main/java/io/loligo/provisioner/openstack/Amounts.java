package io.loligo.provisioner.openstack;

import io.loligo.provisioner.openstack.api.Allowance;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** An amount for each kind of quota, such as instances, vCPUs and volumes. */
record Amounts(Map<Allowance.Of, Long> byQuota) {
    static final Amounts NONE = new Amounts(Map.of());

    static Amounts of(Allowance.Of quota, long amount) {
        return new Amounts(Map.of(quota, amount));
    }

    /** Takes one figure from each quota. A quota that the cloud does not report counts as unlimited. */
    static Amounts of(Map<Allowance.Of, Allowance> quota, ToLongFunction<Allowance> amount) {
        return each(of -> amount.applyAsLong(quota.getOrDefault(of, new Allowance(-1, 0))));
    }

    private static Amounts each(ToLongFunction<Allowance.Of> amount) {
        Map<Allowance.Of, Long> amounts = new EnumMap<>(Allowance.Of.class);
        Stream.of(Allowance.Of.values()).forEach(of -> amounts.put(of, amount.applyAsLong(of)));
        return new Amounts(amounts);
    }

    long get(Allowance.Of quota) {
        return byQuota.getOrDefault(quota, 0L);
    }

    Amounts plus(Amounts other) {
        return each(of -> get(of) + other.get(of));
    }

    Amounts minus(Amounts other) {
        return each(of -> get(of) - other.get(of));
    }

    /** Returns the first quota for which {@code room} is too small. */
    Optional<Allowance.Of> lackingIn(Amounts room) {
        return Stream.of(Allowance.Of.values())
                .filter(of -> get(of) > Math.max(0, room.get(of)))
                .findFirst();
    }

    boolean fitIn(Amounts room) {
        return lackingIn(room).isEmpty();
    }

    /** Returns the quota for which these amounts take the largest fraction of {@code room}. */
    Allowance.Of tightestIn(Amounts room) {
        return Stream.of(Allowance.Of.values())
                .max(Comparator.comparingDouble(of -> share(of, room)))
                .orElseThrow();
    }

    double shareOf(Amounts room) {
        return share(tightestIn(room), room);
    }

    private double share(Allowance.Of of, Amounts room) {
        return get(of) / Math.max(0.5, (double) room.get(of));
    }
}
