package io.loligo.runner;

/**
 * Identifies one attempt at one job.
 *
 * @param runId the run's unique id; empty for a run that version 0.1.0 began
 * @param number the attempt's number, counted from 1
 */
public record AttemptId(String run, String runId, int job, int number) {}
