package io.loligo.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.runner.store.StoredJob;
import java.net.URLEncoder;

/** The addresses of the pages. Public for the templates. */
public final class Links {
    private Links() {}

    public static String run(String name) {
        return "/runs/" + URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("%3A", ":");
    }

    public static String job(StoredJob job) {
        return run(job.run()) + "/jobs/" + job.id();
    }
}
