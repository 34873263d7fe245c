package io.loligo.facets.suite;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The build under test, for suites that test Ceph. Other suites ignore it.
 *
 * @param kernel "distro", "none" or a name
 * @param kdb whether the kernel's debugger is wanted
 */
public record Build(
        Optional<String> repo, String branch, Optional<String> sha1, String flavor, String kernel, boolean kdb) {
    public Build at(String commit) {
        return new Build(repo, branch, Optional.of(commit), flavor, kernel, kdb);
    }

    Optional<Map<String, Object>> kernelConfig() {
        String second = kernel.equals("distro") ? "sha1" : "flavor";
        return kernel.equals("none")
                ? Optional.empty()
                : Optional.of(new TreeMap<>(Map.of(
                        "branch", kernel, second, kernel.equals("distro") ? kernel : "default", "kdb", kdb ? 1 : 0)));
    }
}
