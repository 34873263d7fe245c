package io.loligo.runner.tasks.python;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.Status;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.store.StoredJob;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Time limits, and a Python that hangs or dies. */
class PythonStoppingTest {

    private static final String JAVAS_CLEANUP = "full_sequential_finally: [exec: {mon.a: ['echo java >>NOTES']}]";

    @RegisterExtension
    final PythonBench python = new PythonBench();

    @Test
    void aTimeLimitEndsTheAwaitedCommandAndThenUnwindsAsUsual() throws Exception {
        python.module("slow", """
                from io import StringIO
                @contextlib.contextmanager
                def hold(ctx, config):
                    try:
                        yield
                    finally:
                        note(ctx.summary["failure_reason"])
                def task(ctx, config):
                    (node,) = ctx.cluster.remotes
                    pid = StringIO()
                    try:
                        node.run(args="echo $$; exec sleep 600", stdout=pid)
                    except Exception:
                        note("an Exception")
                    finally:
                        time.sleep(1.5)
                        note(node.sh(f"kill -0 {int(pid.getvalue())} || echo ended").strip())
                """);

        StoredJob job = python.run("tasks: [slow.hold: , {slow: , timeout: 4}]");

        assertThat(job.detail()).isEqualTo("Task slow timed out after 4s");
        assertThat(python.bench.notes()).containsExactly("ended", job.detail());
    }

    @Test
    void aFailureBesideItStopsATaskEvenIfThatCatchesTheFirstInterrupt() throws Exception {
        python.module("stubborn", """
                def task(ctx, config):
                    with contextlib.suppress(BaseException):
                        note("started")
                        time.sleep(600)
                    try:
                        time.sleep(600)
                    finally:
                        note("stopped")
                """);

        StoredJob job = python.run(
                "tasks: [parallel: [stubborn: , exec: {mon.a: ['until [ -s NOTES ]; do sleep 0.1; done; exit 3']}]]");

        assertThat(job.detail()).contains("with status 3");
        assertThat(python.bench.notes()).containsExactly("started", "stopped");
    }

    @Test
    void aPythonThatHangsIsKilledWithItsChildrenAndJavasTasksStillUnwind() throws Exception {
        python.module("hang", """
                def task(ctx, config):
                    os.system("sleep 600 & echo $! >NOTES; wait")  # This call never yields to another greenlet.
                """);

        StoredJob job = python.run("tasks: [" + JAVAS_CLEANUP
                + ", parallel: [hang: , exec: {mon.a: ['until [ -s NOTES ]; do sleep 0.1; done; exit 3']}]]");

        assertThat(job.status()).isEqualTo(Status.FAIL);
        assertThat(python.bench.log())
                .contains("The job's Python did not answer an interrupt within 10s, and was killed");
        assertThat(python.bench.notes()).endsWith("java");
        assertThat(isAlive(python.bench.notes().get(0))).isFalse();
    }

    @Test
    void aPythonThatDiesMakesTheJobDeadAndItsCommandsAreEnded() throws Exception {
        python.bench.keep = Keep.ALL;
        python.module("die", """
                from teuthology.orchestra.run import PIPE
                def task(ctx, config):
                    (node,) = ctx.cluster.remotes
                    for helper in ("", "daemon-helper kill"):
                        process = node.run(args=helper + " sh -c 'echo $$; exec sleep 600'", stdin=PIPE, stdout=PIPE, wait=False)
                        note(int(process.stdout.readline()))
                    print("last words")
                    gevent.spawn_later(0.2, os._exit, 0)
                """);

        StoredJob job = python.run("tasks: [" + JAVAS_CLEANUP + ", die: , sleep: {duration: 600}]");

        assertThat(job.status()).isEqualTo(Status.DEAD);
        assertThat(job.detail()).isEqualTo("The job's Python ended with status 0. Its last output:\nlast words");
        assertThat(python.bench.notes()).hasSize(3).endsWith("java");
        assertThat(python.bench.notes().subList(0, 2)).noneMatch(PythonStoppingTest::isAlive);
    }

    /** A process that nobody has waited for yet has no command. */
    private static boolean isAlive(String pid) {
        return ProcessHandle.of(Long.parseLong(pid))
                .flatMap(process -> process.info().command())
                .isPresent();
    }
}
