package io.loligo.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.loligo.facets.Words;
import io.loligo.runner.app.Investigate;
import io.loligo.runner.app.KillJobs;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The routes that change something. Each has a confirmation page, and the same path under /api for programs. */
record Buttons(Store store, Lookup lookup, Templates templates, Actions actions) {
    /** The content of a confirmation page. {@code back} is the URL to return to. */
    record Question(String verb, String text, String back) {}

    interface Action {
        Actions.Reply take(Context request, String owner) throws InterruptedException;
    }

    void serve(RoutesConfig routes) {
        for (String path : List.of("/runs/{run}", "/runs/{run}/jobs/{job}")) {
            button(
                    routes,
                    path + "/kill",
                    request -> about(request, "Kill", "Its tasks are unwound, and it ends as dead."),
                    this::kill);
            button(
                    routes,
                    path + "/release",
                    request -> about(request, "Release", "The pause ends, and the tasks are unwound."),
                    this::release);
            button(
                    routes,
                    path + "/rerun",
                    request -> about(
                            request,
                            "Rerun",
                            "This starts a new run, on fresh machines"
                                    + (lookup.jobIfNamed(request).isPresent()
                                            ? "."
                                            : ", of the jobs that did not pass.")),
                    (request, owner) -> actions.rerun(
                            lookup.run(request), lookup.jobIfNamed(request).map(StoredJob::id), owner));
        }
        button(
                routes,
                "/runs/{run}/jobs/{job}/investigate",
                request -> about(
                        request,
                        "Investigate",
                        "This runs the job and its variants up to " + Investigate.Budget.USUAL_TRIES
                                + " times, to find how often it fails and which fragments the failure needs."),
                (request, owner) -> actions.investigate(
                        lookup.run(request), lookup.job(request).id()));
        button(
                routes,
                "/runs/{run}/teardown",
                request -> about(
                        request,
                        "Tear down",
                        "This deletes its "
                                + Words.count(
                                        store.machines()
                                                .upIn(lookup.run(request).name())
                                                .size(),
                                        "machine") + ", with all that is on them."),
                (request, owner) -> actions.tearDown(lookup.run(request)));
    }

    void button(RoutesConfig routes, String path, Function<Context, Question> question, Action action) {
        routes.get(path, request -> {
            Question asked = question.apply(request);
            templates.render(
                    request,
                    "confirm",
                    Map.of(
                            "verb",
                            asked.verb,
                            "text",
                            asked.text,
                            "back",
                            asked.back,
                            "visitor",
                            Guard.visitor(request).orElse("")));
        });
        routes.post(path, request -> {
            Question asked = question.apply(request);
            Actions.Reply outcome = action.take(request, Guard.visitor(request).orElseThrow());
            templates.render(
                    request.status(outcome.succeeded() ? 200 : 409),
                    "outcome",
                    Map.of("outcome", outcome, "back", asked.back));
        });
        routes.post(
                "/api" + path,
                request -> reply(
                        request, action.take(request, Guard.visitor(request).orElseThrow())));
    }

    static void reply(Context request, Actions.Reply outcome) {
        Api.reply(
                request.status(outcome.succeeded() ? 200 : 409),
                Map.of("succeeded", outcome.succeeded(), "output", outcome.output()));
    }

    private Question about(Context request, String verb, String consequence) {
        String run = lookup.run(request).name();
        Optional<StoredJob> job = lookup.jobIfNamed(request);
        return new Question(
                verb,
                verb + job.map(each -> " job " + each.id() + " of").orElse("") + " the run " + run + "? " + consequence,
                job.map(Links::job).orElse(Links.run(run)));
    }

    private Actions.Reply kill(Context request, String owner) {
        List<Integer> job =
                lookup.jobIfNamed(request).map(StoredJob::id).stream().toList();
        boolean stopped = new KillJobs(store).run(new KillJobs.Request(lookup.run(request), job, false, owner)) > 0;
        return new Actions.Reply(stopped, stopped ? "It is being stopped." : "It has ended already.");
    }

    private Actions.Reply release(Context request, String owner) {
        List<Integer> job =
                lookup.jobIfNamed(request).map(StoredJob::id).stream().toList();
        boolean released =
                !store.pauses().release(lookup.run(request).name(), job).isEmpty();
        return new Actions.Reply(released, released ? "The pause has ended." : "It is not paused.");
    }
}
