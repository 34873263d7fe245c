package io.loligo.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.loligo.runner.results.report.LabJson;
import io.loligo.runner.store.Store;
import java.util.Map;
import java.util.TreeMap;

/** The pages for the queue, the workers and the inventory. */
record LabPages(Store store, Templates templates, Buttons buttons, Actions actions) {
    private static final int MAX_WAITING = 200;

    void serve(RoutesConfig routes) {
        routes.get(
                "/queue",
                request -> templates.renderShared(
                        request,
                        store.runs().revision(),
                        "queue",
                        () -> Map.of(
                                "tubes",
                                store.queue().tubes(),
                                "workers",
                                store.leases().workers(),
                                "waiting",
                                store.queue().waiting("", MAX_WAITING))));
        routes.get("/api/queue", this::queueAsJson);
        routes.get(
                "/lab",
                request -> templates.render(
                        request, "lab", Map.of("hosts", store.hosts().all())));
        routes.get(
                "/api/lab",
                request -> Api.reply(
                        request,
                        store.hosts().all().stream().map(LabJson.HostEntry::of).toList()));
        buttons.button(
                routes,
                "/lab/{host}/lock",
                request -> new Buttons.Question(
                        "Lock", "Lock " + host(request) + "? It stays yours until you unlock it.", "/lab"),
                (request, owner) -> actions.setLock(host(request), true, owner));
        buttons.button(
                routes,
                "/lab/{host}/unlock",
                request -> new Buttons.Question(
                        "Unlock",
                        "Unlock " + host(request) + "? Jobs may take it at once, and a virtual machine is destroyed.",
                        "/lab"),
                (request, owner) -> actions.setLock(host(request), false, owner));
        routes.get("/schedule", request -> showForm(request, Map.of(), ""));
        routes.post("/schedule", this::schedule);
        routes.post(
                "/api/schedule",
                request -> Buttons.reply(
                        request,
                        actions.schedule(form(request), Guard.visitor(request).orElseThrow())));
    }

    private void queueAsJson(Context request) {
        Api.reply(
                request,
                Map.of(
                        "tubes",
                        store.queue().tubes(),
                        "workers",
                        store.leases().workers().stream()
                                .map(LabJson.WorkerEntry::of)
                                .toList(),
                        "jobs",
                        store.queue().waiting("", MAX_WAITING).stream()
                                .map(LabJson.WaitingJob::of)
                                .toList()));
    }

    private String host(Context request) {
        return store.hosts().named(request.pathParam("host")).name();
    }

    /** Handles the schedule form. If the request is rejected, the form is shown again with the user's input. */
    private void schedule(Context request) throws InterruptedException {
        Actions.Reply outcome =
                actions.schedule(form(request), Guard.visitor(request).orElseThrow());
        if (outcome.succeeded()) {
            templates.render(request, "outcome", Map.of("outcome", outcome, "back", "/queue"));
        } else {
            showForm(request.status(409), form(request), outcome.output());
        }
    }

    private void showForm(Context request, Map<String, String> typed, String problem) {
        templates.render(
                request,
                "schedule",
                Map.of(
                        "typed",
                        new Query(typed),
                        "problem",
                        problem,
                        "visitor",
                        Guard.visitor(request).orElse("")));
    }

    private static Map<String, String> form(Context request) {
        Map<String, String> fields = new TreeMap<>();
        request.formParamMap()
                .forEach((name, values) ->
                        fields.put(name, String.join("", values).replace("\0", "")));
        fields.remove("token");
        return fields;
    }
}
