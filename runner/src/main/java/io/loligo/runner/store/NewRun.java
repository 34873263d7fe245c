package io.loligo.runner.store;

import io.loligo.facets.job.Job;
import java.nio.file.Path;
import java.util.List;

/**
 * A run as it begins.
 *
 * @param jobs whose ids count from 1
 */
public record NewRun(String name, Subject subject, Path archive, Origins origins, List<Job> jobs) {}
