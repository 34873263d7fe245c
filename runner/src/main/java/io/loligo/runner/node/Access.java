package io.loligo.runner.node;

import io.loligo.runner.ssh.Identity;
import io.loligo.runner.ssh.Ssh;
import java.time.Duration;
import java.util.Optional;

/**
 * How to get from a job's machines to nodes.
 *
 * @param timeout for a machine that is powered on to answer and finish booting
 * @param testPath the site's own test directory
 */
public record Access(Ssh ssh, Identity identity, Duration timeout, Optional<String> testPath) {}
