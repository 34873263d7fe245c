package io.loligo.provisioner.openstack.api;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * One quota's limit and current use.
 *
 * @param limit negative for unlimited
 */
public record Allowance(long limit, long used) {
    public enum Of {
        INSTANCES("instances"),
        CORES("vCPUs"),
        RAM("MB of RAM"),
        VOLUMES("volumes"),
        GIGABYTES("GB of volumes"),
        PORTS("ports"),
        FLOATING_IPS("floating addresses"),
        SECURITY_GROUPS("security groups");

        private final String unit;

        Of(String unit) {
            this.unit = unit;
        }

        public String unit() {
            return unit;
        }
    }

    /** Reads a quota from a reply. A missing limit means unlimited. */
    static Allowance in(JsonNode reply, String limit, String used) {
        return new Allowance(reply.path(limit).asLong(-1), reply.path(used).asLong());
    }

    /**
     * Combines two quotas that a resource counts against together, taking the smaller limit and the smaller free
     * amount.
     */
    Allowance and(Allowance other) {
        if (limit < 0 || other.limit < 0) {
            return limit < 0 ? other : this;
        }
        long both = Math.min(limit, other.limit);
        return new Allowance(both, both - Math.min(free(), other.free()));
    }

    public long total() {
        return limit < 0 ? Integer.MAX_VALUE : limit;
    }

    public long free() {
        return Math.max(0, total() - used);
    }
}
