package io.loligo.runner.store;

import java.nio.file.Path;

/**
 * Where a run's machines come from.
 *
 * @param cloud its name, as for {@code --cloud}; empty if variables describe it
 * @param scope equal for all runs whose machines one teardown deletes
 * @param teardown the command that does so
 * @param keyFile the private key that opens the machines
 */
public record Origins(String cloud, String scope, String teardown, Path keyFile) {}
