package io.loligo.runner.tasks.packages;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.job.EachNode;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import java.nio.file.Path;

/** Unpacks binaries in {@code $TESTDIR/binary}. This machine fetches them, so the nodes need no outside network. */
record Tarball(Value name, Plan plan) implements Step {
    private static final String ARCH = "{arch}";

    /** By way of a file, since tar can tell the compression only of one. */
    private static final Command UNPACK = Command.script("""
        set -e
        mkdir -p -- "$TESTDIR/binary"
        file=$(mktemp -p "$TESTDIR/binary")
        trap 'rm -f -- "$file"' EXIT
        cat >"$file"
        tar -C "$TESTDIR/binary" --no-same-owner -xf "$file"
        """);

    /** Which architectures there are is known only later, unless the job says. */
    static Tarball of(Value name, Plan plan) throws InterruptedException {
        Tarball tarball = new Tarball(name, plan);
        if (!name.asText("'tarball'").contains(ARCH) || plan.job().text("arch").isPresent()) {
            tarball.file(plan.job().text("arch").orElse(""));
        }
        return tarball;
    }

    private Path file(String arch) throws InterruptedException {
        return plan.file(Value.of(name.asText("'tarball'").replace(ARCH, arch), name.origin()));
    }

    @Override
    public void start(Context context) throws InterruptedException {
        context.onUnwind(() -> EachNode.regardless(
                context.nodes(), node -> node.run(Command.script("rm -rf -- \"$TESTDIR/binary\""))));
        context.atOnce(context.nodes(), node -> {
            Path file = file(node.output(Command.of("uname", "-m")).replaceAll("\\W", ""));
            node.run(UNPACK.reading(file).shownAs("tar -C $TESTDIR/binary -xf " + file.getFileName()));
        });
    }
}
