package io.loligo.provisioner.openstack.api;

/**
 * One quota and its use.
 *
 * @param limit negative for none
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

    public long total() {
        return limit < 0 ? Integer.MAX_VALUE : limit;
    }

    public long free() {
        return Math.max(0, total() - used);
    }
}
