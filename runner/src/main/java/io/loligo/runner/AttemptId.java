package io.loligo.runner;

/**
 * One try at one job.
 *
 * @param runId that no other run has; empty for a run that version 0.1.0 began
 * @param number from 1
 */
public record AttemptId(String run, String runId, int job, int number) {}
