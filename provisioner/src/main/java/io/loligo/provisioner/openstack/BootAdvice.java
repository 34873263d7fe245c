package io.loligo.provisioner.openstack;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import java.util.List;
import java.util.regex.Pattern;

/** Adds advice on what to change to boot failures whose error messages are well known. */
final class BootAdvice {
    private record Rule(Pattern words, String advice) {
        Rule(String words, String advice) {
            this(Pattern.compile(words, Pattern.CASE_INSENSITIVE), advice);
        }
    }

    private static final List<Rule> RULES = List.of(
            new Rule(
                    "availability.zone",
                    "Choose a zone that has both servers and volumes with --availability-zone, or another --volume-type."),
            new Rule("multi-?attach|volume.type", "Choose another --volume-type."),
            new Rule(
                    "no valid (host|backend)|no weighed backends",
                    "The cloud has no room for this size. Try another --flavor-pattern, --availability-zone or --volume-type."),
            new Rule(
                    "not reachable from subnet",
                    "No router joins these two networks. Change --network or --floating-network."),
            new Rule(
                    "create_floatingip",
                    "Reach the servers with --jump-host, or directly with --floating-network none."),
            new Rule(
                    "disk is (too small|smaller)|too small for .*image",
                    "Raise openstack.machine.disk in the site file."),
            new Rule(
                    "volume-backed|only .*boot.* from volume",
                    "Choose flavors that have no disk with --flavor-pattern. They boot from a volume."),
            new Rule(
                    "port.security|security groups? cannot",
                    "Choose another --network, or put 'secgroup_source: none' in clouds.yaml."),
            new Rule(
                    "allocate the network|requires a subnet|not allowed to create an interface|binding failed",
                    "Choose another --network."));

    private BootAdvice() {}

    static UnavailableException addedTo(UnavailableException failure) {
        String message = Words.cause(failure);
        return RULES.stream()
                .filter(rule -> rule.words.matcher(message).find())
                .findFirst()
                .map(rule -> new UnavailableException(message.replaceAll("\\.?$", "") + ". " + rule.advice, failure))
                .orElse(failure);
    }
}
