package io.loligo.runner.schedule;

/**
 * The scheduler's decision to run a job again.
 *
 * @param reason why the attempt was dead
 * @param counts false if the attempt was cut short, or failed as all others do, and so uses none of the job's retries
 */
public record Retry(String reason, boolean counts) {}
