package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs what is in docs/examples. */
class ExamplesIT {
    private static final Path EXAMPLES = User.CHECKOUT.resolve("docs/examples");

    @RegisterExtension
    final User user = new User();

    @Test
    void anExecutableTask() throws Exception {
        Programs.required("python3");
        Programs.required("ssh");

        assertThat(user.loligo("run --cloud local --teardown " + EXAMPLES + "/own-tasks/job.yaml")
                        .exited(0)
                        .err())
                .containsSubsequence("The message is on 127.", "stdout:under test", "The message is gone");
        assertThat(user.loligo("tasks motd --suite-path " + EXAMPLES + "/own-tasks")
                        .exited(0)
                        .out())
                .startsWith("Leaves a message");
    }

    @Test
    void aTaskInAJar() throws Exception {
        Programs.run("cp", "-r", EXAMPLES + "/jar-task", user.home.toString());
        Programs.run(user.home + "/jar-task/build", User.CHECKOUT + "/cli/target/lib");

        assertThat(user.loligo("run --cloud local --teardown jar-task/job.yaml")
                        .exited(0)
                        .err())
                .contains("Unwinding task marker");
        assertThat(user.loligo("tasks --suite-path jar-task").exited(0).out()).contains("Keeps the file", "pexec");
    }
}
