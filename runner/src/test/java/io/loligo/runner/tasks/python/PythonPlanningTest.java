package io.loligo.runner.tasks.python;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import java.util.List;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Which task a name means, and what is found before any machine is made. */
class PythonPlanningTest {
    private static final String NOTES_ITS_NAME = "def task(ctx, config): note(__name__)\n";

    @RegisterExtension
    final PythonBench python = new PythonBench();

    private AbstractThrowableAssert<?, ?> refusalOf(String job) {
        return assertThatThrownBy(() -> python.bench.plan(PythonBench.job(job))).isInstanceOf(InputException.class);
    }

    @Test
    void everyProblemOfTheSuitesPythonIsListedWithItsCure() throws Exception {
        python.module("fine", NOTES_ITS_NAME);
        python.module("needy", "import no_such_package");
        python.module("broken", "def task(:");
        python.module("modern", "from teuthology.misc import nope");
        python.module("fatal", "os._exit(4)");
        python.module("cephfs_test_runner", NOTES_ITS_NAME);

        refusalOf("""
                tasks:
                - fine.absent:
                - needy:
                - broken:
                - modern:
                - fatal:
                - fien:
                - cephfs_test_runner: {modules: [tasks.fine.task, tasks.fine.TestNothing, tasks.nothing]}
                """)
                .hasMessageContainingAll(
                        "8 problems",
                        "job.yaml:4: the Python task 'fine.absent' cannot run: ",
                        "fine.py has no function 'absent'",
                        "lacks the Python package no_such_package. Run: ",
                        "(tasks/broken.py:4)",
                        "Loligo's teuthology package does not have teuthology.misc.nope",
                        "ended with status 4",
                        "there is no task 'fien'. Did you mean 'fine'?",
                        "there is no tasks.fine.TestNothing",
                        "there is no tasks.nothing");
    }

    @Test
    void theCommandThatInstallsAPackageSuitsTheInterpreter() {
        assertThat(new Interpreter("/my env/python", "3.11.2", false).lacks(List.of("yaml", "IPy")))
                .endsWith("Run: '/my env/python' -m pip install PyYAML IPy");
        assertThat(new Interpreter("/usr/bin/python3", "3.11.2", true).lacks(List.of("IPy")))
                .matches(".*Run: sudo (apt-get install python3-ipy|dnf install 'python3dist\\(ipy\\)')");
    }

    @Test
    void aSuiteIsInspectedOnceAndOnlyJobsWithPythonTasksStartPython() throws Exception {
        python.module("fine", NOTES_ITS_NAME);
        python.bench.program(
                "python",
                "#!/bin/sh\necho chatter; echo $3 >>NOTES; exec " + PythonBench.INTERPRETER.orElseThrow() + " \"$@\"");
        python.bench.site = "python: " + python.bench.directory + "/python";
        String withPython = PythonBench.job("tasks: [fine: ]");
        String without = PythonBench.job("tasks: [nop: ]");

        python.bench.plan(without);
        assertThat(python.bench.notes()).isEmpty();
        python.bench.run(withPython, without, withPython);

        assertThat(python.bench.notes()).containsExactly("inspect", "job", "tasks.fine", "job", "tasks.fine");
    }

    @Test
    void builtInTasksWinExceptCephsAndTheNewOnesAndAnExecutableWinsOverPython() throws Exception {
        python.bench.localCloud = false;
        for (String name : List.of("print", "ceph", "ceph_fuse", "mpi", "both", "sites")) {
            python.module(name, NOTES_ITS_NAME + "restart = task");
        }
        python.bench.program("suite/tasks/both", "#!/bin/sh\n[ $1 = cleanup ] || echo executable >>NOTES");
        python.bench.program("tasks/sites", "#!/bin/sh\necho the site >>NOTES");

        python.run("tasks: [print: x, ceph: {anything: 1}, ceph.restart: , cfuse: , mpi: , both: , sites: ]");

        assertThat(python.bench.notes())
                .containsExactly(
                        "tasks.ceph", "tasks.ceph", "tasks.ceph_fuse", "tasks.mpi", "executable", "tasks.sites");
    }

    @Test
    void withoutPythonJavasCephStandsInWithAWarningButIsNeverMixed() throws Exception {
        python.bench.localCloud = false;
        python.module("ceph", "import no_such_package");
        python.module("ceph_fuse", NOTES_ITS_NAME);
        python.module("fine", NOTES_ITS_NAME);
        String classic = "tasks: [ceph: {timeout: 600}, ceph-fuse: ]";

        python.bench.plan(PythonBench.job(classic));
        assertThat(python.bench.warnings)
                .isNotEmpty()
                .allMatch(text -> text.matches(".*built-in Ceph tasks.*no_such_package.*"));
        refusalOf("tasks: [ceph: , fine: ]").hasMessageContaining("need the suite's own Ceph tasks");

        python.bench.site = "python: /no/such/python";
        python.bench.plan(PythonBench.job(classic));
        assertThat(python.bench.warnings).last().asString().contains("there is no /no/such/python", "python3");
        refusalOf("tasks: [fine: ]")
                .hasMessageContainingAll("there is no /no/such/python on this machine. Run: sudo ", "gevent");
    }

    @Test
    void aTaskThatMayNeedAGitUrlGetsAWarningUnlessTheSiteHasOne() throws Exception {
        python.module("s3", "def task(ctx, config): return ctx.teuthology_config.ceph_git_base_url");

        python.bench.plan(PythonBench.job("tasks: [s3: ]"));
        python.site("ceph_git_base_url: file:///srv/git/");
        python.bench.plan(PythonBench.job("tasks: [s3: ]"));

        assertThat(python.bench.warnings).singleElement().asString().contains("'s3' may need ceph_git_base_url");
    }

    @Test
    void clusterTasksAreRefusedOnTheLocalCloudAndPowerCutsWhereThereIsNoSwitch() throws Exception {
        for (String name : List.of("cephadm", "kclient", "thrashosds")) {
            python.module(name, NOTES_ITS_NAME);
        }

        refusalOf("tasks: [cephadm: , kclient: ]").hasMessageContainingAll("'cephadm' changes", "'kclient' changes");
        python.bench.localCloud = false;
        python.bench.plan(PythonBench.job("tasks: [thrashosds: {powercycle: true}]"));
        refusalOf("tasks: [thrashosds: ]\noverrides: {thrashosds: {powercycle: true}}\ntargets: {host: }")
                .hasMessageContaining("'powercycle' cuts the power");
    }
}
