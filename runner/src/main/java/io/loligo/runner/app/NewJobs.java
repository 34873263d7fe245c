package io.loligo.runner.app;

import io.loligo.facets.job.Job;
import io.loligo.runner.store.RunInfo;
import java.util.List;
import java.util.Optional;

/** The jobs of a run that has not begun, and the name that it should get. */
public record NewJobs(String name, RunInfo info, List<Job> jobs, Optional<SuiteRecipe> recipe) {}
