package io.loligo.runner.schedule;

/**
 * The scheduler's decision to run a job again.
 *
 * @param reason why the attempt was dead
 * @param counts whether this uses up a retry. False if the attempt was stopped, or if the source fails every job.
 */
public record Retry(String reason, boolean counts) {}
