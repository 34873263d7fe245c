package io.loligo.runner.tasks.basic;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

final class Copy implements Task {
    private static final String UNPACK =
            "mkdir -p -- \"$TESTDIR/$PARENT\" && tar -C \"$TESTDIR/$PARENT\" --no-same-owner -xpf -";

    private record Transfer(RoleKey where, Command command) {}

    @Override
    public String name() {
        return "copy";
    }

    @Override
    public String help() {
        return """
                Copies files and directories from this machine to a path below $TESTDIR, with their permissions.

                    - copy:
                        server:                     # a role, a type of role, or all
                          build/server: bin/server  # source: target
                          config/server.ini: etc/   # a target that ends in a slash is a directory to copy into
                        client.0: {tests/unit: unit}

                Loligo looks for a source beside the YAML file, in the suite, and in the working directory. A source may also be
                an http URL. The copies are removed after the job's last task, apart from those in $TESTDIR/archive.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping byRole = plan.overridden(
                name(), config.asMapping("the config of 'copy', as in {server: {build/server: bin/server}},"));
        List<Transfer> transfers = new ArrayList<>();
        if (byRole.keys().isEmpty()) {
            throw config.origin()
                    .problem("'copy' has nothing to copy. Write it as {server: {build/server: bin/server}}.");
        }
        for (Entry<Value> entry : byRole.entries()) {
            RoleKey where = RoleKey.of(entry.key(), plan);
            Mapping files = entry.value()
                    .asMapping("the files of " + entry.key().kind() + ", as in {build/server: bin/server},");
            if (files.keys().isEmpty()) {
                throw entry.key()
                        .origin()
                        .problem(entry.key().kind() + " has no files. Put 'SOURCE: TARGET' under it.");
            }
            for (Entry<Value> file : files.entries()) {
                plan.checked(() -> transfers.add(new Transfer(where, command(file, plan))), false);
            }
        }
        plan.beforeTasks(Context::allowWorkingFiles);
        return context -> context.atOnce(context.nodes(), node -> {
            for (Transfer transfer : transfers) {
                if (transfer.where.places(context).stream()
                        .anyMatch(place -> place.node().equals(node))) {
                    node.run(transfer.command);
                }
            }
        });
    }

    private static Command command(Entry<Value> file, Plan plan) throws InterruptedException {
        String written =
                file.value().asText("the target of " + file.key().kind()).replaceFirst("^\\$\\{?TESTDIR}?(/+|$)", "./");
        if (written.matches("(?s)[/~].*|(.*/)?\\.\\.(/.*)?|.*\0.*|")) {
            throw file.value()
                    .origin()
                    .problem("a target is a path below $TESTDIR, as in bin/server, but this is "
                            + file.value().kind() + ".");
        }
        Path source = plan.file(file.key());
        requireReadable(source, file.key());
        Path target = Path.of(written).normalize();
        boolean isTop = target.toString().isEmpty();
        if (!Files.isDirectory(source) && (isTop || written.endsWith("/"))) {
            target = target.resolve(String.valueOf(source.getFileName()));
        }
        return Command.script(UNPACK)
                .with("PARENT", Objects.toString(target.getParent(), "."))
                .readingCopyOf(source, "./" + target.getFileName())
                .shownAs("copy " + source + " to $TESTDIR/" + target);
    }

    /** Checks the source during planning, so that no machine is made for a job with an unreadable file. */
    private static void requireReadable(Path source, Value where) {
        try (Stream<Path> all = Files.walk(source.toRealPath())) {
            Optional<Path> unreadable = all.filter(path -> !Files.isSymbolicLink(path) && !Files.isReadable(path))
                    .findFirst();
            if (unreadable.isPresent()) {
                throw where.origin().problem("cannot read " + unreadable.get() + ": permission denied.");
            } else if (!Files.isDirectory(source) && !Files.isRegularFile(source)) {
                throw where.origin().problem(source + " is neither a file nor a directory.");
            }
        } catch (IOException | UncheckedIOException e) {
            throw where.origin().problem("cannot read all of " + source + ": " + Words.cause(e) + ".");
        }
    }
}
