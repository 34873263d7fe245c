package io.loligo.runner.tasks.python;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.Status;
import io.loligo.runner.store.StoredJob;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Python's tasks and Java's share one stack, one log and one verdict. */
class PythonStackTest {
    private static final String HOLD = """
            @contextlib.contextmanager
            def task(ctx, config):
                note(f"enter {config}")
                try:
                    yield
                    note(f"leave {config}")
                except Exception as error:
                    note(f"{config} got {type(error).__name__}: {error}; success is {ctx.summary['success']}")
                    if config != "swallows":
                        raise
            """;

    @RegisterExtension
    final PythonBench python = new PythonBench();

    @Test
    void functionsManagersAndClassesUnwindInOrderAmongJavasTasksInOneProcess() throws Exception {
        python.module("hold", HOLD);
        python.module("my_forms", """
                from teuthology.task import Task
                def plain(ctx, config):
                    note(f"plain in the same process: {ctx.setdefault('pid', os.getpid()) == os.getpid()}")
                class Hooks(Task):
                    def setup(self): note("setup")
                    def begin(self): note("begin")
                    def end(self): note("end")
                    def teardown(self): note("teardown")
                task = Hooks
                """);

        StoredJob job = python.run("""
                tasks:
                - sequential: [my-forms.plain: , hold: inner]
                - hold: outer
                - full_sequential_finally: [exec: {mon.a: [echo java >>NOTES]}]
                - my-forms:
                - my_forms.plain:
                """);

        assertThat(job.detail()).isEmpty();
        assertThat(String.join(", ", python.bench.notes()))
                .isEqualTo("plain in the same process: True, enter inner, leave inner, enter outer, setup, begin, "
                        + "plain in the same process: True, end, teardown, java, leave outer");
    }

    @Test
    void eachStartGetsItsOwnConfigWithItsOrderTypesAndTimeout() throws Exception {
        python.module("show", "def task(ctx, config): note(config); config.clear()");

        python.run(
                "tasks: [loop: {count: 2, body: [show: {z: 1, 2: '3', timeout: 0.5, a: [yes, ~]}]}]\noverrides: {show: {z: 9}}");

        assertThat(python.bench.notes()).hasSize(2).containsOnly("{'z': 1, 2: '3', 'timeout': 0.5, 'a': [True, None]}");
    }

    @Test
    void tasksStartTogetherInParallelAndGreenletsRunOnBesideJavasTasks() throws Exception {
        python.module("meet", """
                from gevent.event import Event
                arrived = {1: Event(), 2: Event()}
                def task(ctx, config):
                    arrived[config].set()
                    arrived[3 - config].wait()
                def later(ctx, config):
                    gevent.spawn_later(0.3, note, "greenlet")
                    gevent.spawn(time.sleep, 600)
                """);

        StoredJob job = python.run("""
                tasks:
                - parallel: [meet: 1, meet: 2]
                - meet.later:
                - exec: {mon.a: ['until grep -s greenlet NOTES; do sleep 0.05; done']}
                """);

        assertThat(job.status()).isEqualTo(Status.PASS);
    }

    @Test
    void printingAndLoggingGoToTheLogAndCannotBreakThePipe() throws Exception {
        python.module("noisy", """
                print("on import")
                def task(ctx, config):
                    print("\\0\\0\\0\\1printed")
                    os.write(1, b"written\\n")
                    os.system("echo from a child; cat; for fd in 3 4 5 6; do echo junk 2>&- >&$fd; done")
                    logging.getLogger(__name__).warning("two\\nlines of https://ann:secret@host/")
                """);

        assertThat(python.run("tasks: [noisy: ]").detail()).isEmpty();
        assertThat(python.bench.log())
                .contains(
                        "printed\n",
                        "written\n",
                        "from a child\n",
                        " WARNING:tasks.noisy:two\n",
                        " WARNING:tasks.noisy:lines of https://host/\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        assert 1 == 2                                      | FAIL | AssertionError (tasks/bad.py:5)
        import json; json.loads(None)                      | FAIL | TypeError: the JSON object must be str, bytes or bytearray, not NoneType (tasks/bad.py:5)
        sys.exit(0)                                        | FAIL | SystemExit: 0 (tasks/bad.py:5)
        yield                                              | FAIL | TypeError: none of the task bad has run. One that yields needs @contextlib.contextmanager
        raise exceptions.MaxWhileTries('too long')         | FAIL | too long
        raise exceptions.ConnectionLostError('ls', 'n')    | DEAD | SSH connection to n was lost: 'ls'
        ctx.summary.update(success=False, failure_reason='bad log') | FAIL | bad log
        ctx.summary['success'] = False                     | FAIL | A task marked the job as failed in ctx.summary, and gave no reason
        misc.nope()                                        | FAIL | Loligo's teuthology package does not have teuthology.misc.nope. The manual's page on Python tasks lists what it has. (tasks/bad.py:5)
        """)
    void theReasonSaysWhatAndWhere(String statement, Status status, String reason) throws Exception {
        python.module("bad", "from teuthology import exceptions\ndef task(ctx, config): " + statement);

        StoredJob job = python.run("tasks: [bad: , exec: {mon.a: [echo later >>NOTES]}]");

        assertThat(job.detail()).isEqualTo(reason);
        assertThat(job.status()).isEqualTo(status);
        assertThat(python.bench.notes()).isEmpty();
    }

    @Test
    void aFailedCommandFailsTheJobOnlyIfItsExceptionLeavesTheTaskAndExitsGetThatException() throws Exception {
        python.module("hold", HOLD);
        python.module("fail", """
                def task(ctx, config):
                    with contextlib.suppress(Exception):
                        ctx.cluster.run(args="exit 1")
                    ctx.cluster.run(args="echo the $((1 + 1))nd; exit 2")
                """);

        StoredJob job = python.run("tasks: [hold: raises, hold: swallows, fail: ]");

        assertThat(job.detail()).matches("Command failed on \\S+ with status 2: 'echo .*'");
        assertThat(python.bench.notes())
                .endsWith(
                        "swallows got CommandFailedError: " + job.detail() + "; success is False",
                        "raises got CommandFailedError: " + job.detail() + "; success is False");
        assertThat(python.summary()).contains("Traceback", "fail.py\", line 7", "the 2nd");
        assertThat(python.bench.log()).containsOnlyOnce("A task raised an exception.");
    }

    @Test
    void javasFailureReachesEachExitAndSwallowingItIsNoPass() throws Exception {
        python.module("hold", HOLD);

        StoredJob job = python.run("tasks: [hold: swallows, exec: {mon.a: [exit 3]}]");

        assertThat(job.status()).isEqualTo(Status.FAIL);
        assertThat(python.bench.notes()).endsWith("swallows got JobFailure: " + job.detail() + "; success is False");
    }

    @Test
    void aClassIsUnwoundAlsoIfItsStartFails() throws Exception {
        python.module("half", """
                from teuthology.task import Task
                class task(Task):
                    def setup(self): raise ValueError("first")
                    def end(self): note("end")
                    def teardown(self): note("teardown"); raise ValueError("second")
                """);

        assertThat(python.run("tasks: [half: ]").detail()).isEqualTo("ValueError: first (tasks/half.py:6)");
        assertThat(python.bench.notes()).containsExactly("end", "teardown");
    }

    @Test
    void theSummaryIsTakenAfterAnExitAndItsOtherKeysAreKept() throws Exception {
        python.module("judge", """
                @contextlib.contextmanager
                def task(ctx, config):
                    ctx.summary["times"] = {"runs": [1.5], "node": object}
                    yield
                    ctx.summary.update(success=False, failure_reason="bad log")
                @contextlib.contextmanager
                def undo(ctx, config):
                    with contextlib.suppress(Exception):
                        yield
                    ctx.summary["success"] = True
                """);

        assertThat(python.run("tasks: [judge.undo: , judge: ]").detail()).isEqualTo("bad log");
        assertThat(python.summary()).contains("success: false", "times:\n  runs:\n  - 1.5\n  node: <class 'object'>");
    }

    @Test
    void aDaemonThatDiedUnaskedIsNamedInTheReason() throws Exception {
        python.module("crash", """
                from teuthology.orchestra.daemon import DaemonGroup
                def task(ctx, config):
                    group = DaemonGroup()
                    group.add_daemon(*ctx.cluster.remotes, "osd", "1", args="exit 6", wait=False)
                    while not group.get_daemon("osd", 1).finished(): pass
                    group.get_daemon("osd", 1).stop()
                    raise TimeoutError("never clean")
                """);

        assertThat(python.run("tasks: [crash: ]").detail())
                .isEqualTo(
                        "TimeoutError: never clean (tasks/crash.py:10); before that, osd.1 had ended unasked with status 6");
    }
}
