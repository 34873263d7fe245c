package io.loligo.runner.tasks.basic;

import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;

/** Makes {@code $TESTDIR} a working directory. What {@code copy} and {@code script} leave there is removed after the last task. */
final class WorkingFiles {
    /** A file system that is still mounted there is left alone, and the job then fails for that leftover. */
    private static final Command REMOVE = Command.script("""
            shopt -s nullglob dotglob
            status=0
            for path in "$TESTDIR"/*; do
                [[ $path = "$TESTDIR/archive" || $path = "$LOLIGO_CLUSTER" ]] && continue
                [ ! -L "$path" ] && mountpoint -q -- "$path" && continue
                [ -L "$path" ] || find "$path" -xdev -type d ! -perm -700 -exec chmod u+rwx {} \\; 2>/dev/null
                rm -rf --one-file-system -- "$path" || status=1
            done
            exit $status
            """).shownAs("remove the working files in $TESTDIR");

    private boolean planned;

    static void removeAfterTasks(Plan plan) {
        WorkingFiles files = plan.shared(WorkingFiles.class, WorkingFiles::new);
        if (!files.planned) {
            files.planned = true;
            plan.beforeTasks(
                    context -> context.onUnwind(() -> Concurrent.onEach(context.nodes(), WorkingFiles::remove)));
        }
    }

    /** A script may have used sudo. */
    private static void remove(Node node) throws InterruptedException {
        if (!node.execute(REMOVE).exit().isSuccess()) {
            node.run(REMOVE.asRoot());
        }
    }
}
