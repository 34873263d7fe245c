package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PackageIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void itFindsAPlantedFailuresFragmentsAndCommit() throws Exception {
        InvestigateIT.findsTheFragmentsAndTheCommit(user, Installation.launcher());
    }

    @Test
    void itRunsFromAnyPlaceThroughALinkAndUnderTeuthologysNames() throws Exception {
        Path place = Installation.unpackTo(user.home.resolve("some where"));
        // As in a package that was moved after its first start, the saved classes do not fit this place.
        user.loligo("ls").exited(0);
        Programs.run(
                "sh",
                "-c",
                "cp \"$0\"/loligo-running-*.jsa \"$1\"",
                Installation.directory().toString(),
                place.toString());
        Programs.run("chmod", "-R", "a-w", place.toString());
        try {
            String loligo = Files.createSymbolicLink(user.home.resolve("loligo"), place.resolve("bin/loligo"))
                    .toString();

            User.Result run = user.start(List.of(loligo, "openstack", "--suite", "smoke", "--upload", "--no-page"))
                    .finish()
                    .exited(0);
            assertThat(User.open(run.find("Uploaded: (.*)")).body()).contains("4 pass");
            assertThat(user.start(List.of(
                                    Installation.directory() + "/bin/compat/teuthology-ls",
                                    run.archive().toString()))
                            .finish()
                            .exited(0)
                            .out())
                    .startsWith("1 pass");
            assertThat(user.start(List.of(place + "/bin/compat/teuthology-suite", "--rocketchat", "x"))
                            .finish()
                            .exited(2)
                            .err())
                    .contains("Use --email");
            assertThat(user.start(List.of(Installation.directory() + "/bin/compat/teuthology-openstack", "--teardown"))
                            .finish()
                            .exited(0)
                            .out())
                    .contains("Deleted server", "Confirmed gone");

            assertThat(place.resolve("share/man/man1/loligo-openstack.1"))
                    .content()
                    .contains("\\-\\-teardown");
            assertThat(place.resolve("share/THIRD-PARTY.txt")).content().contains("picocli", "Apache");
            assertThat(Programs.run(
                            "bash",
                            "-c",
                            ". \"$0\"; COMP_WORDS=(loligo openstack --tear); COMP_LINE=${COMP_WORDS[*]}; COMP_CWORD=2; _complete_loligo; echo $COMPREPLY",
                            place + "/share/bash-completion/completions/loligo"))
                    .contains("--teardown");
        } finally {
            Programs.run("chmod", "-R", "u+w", place.toString());
        }
    }
}
