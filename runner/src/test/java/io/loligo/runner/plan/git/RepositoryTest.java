package io.loligo.runner.plan.git;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.facets.suite.Commit;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.Download;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RepositoryTest {
    @TempDir
    Path directory;

    private Path origin;
    private Repository repository;

    @BeforeEach
    void makeOrigin() throws InterruptedException {
        origin = directory.resolve("origin");
        new Git("origin").run("init", "--quiet", "--initial-branch=trunk", origin.toString());
        repository = new Repository("file://" + origin, directory.resolve("cache"));
    }

    private String commit(String content) throws IOException, InterruptedException {
        Files.writeString(origin.resolve("file"), content);
        Git git = new Git("origin");
        git.run("-C", origin.toString(), "add", ".");
        git.run(
                "-C",
                origin.toString(),
                "-c",
                "user.name=test",
                "-c",
                "user.email=test@example.org",
                "-c",
                "commit.gpgsign=false",
                "commit",
                "--quiet",
                "-m",
                content);
        return git.run("-C", origin.toString(), "rev-parse", "HEAD").strip();
    }

    @Test
    void eachCommitHasItsOwnFilesWhichOutlastTheRepository() throws Exception {
        String first = commit("one");
        String second = commit("two");
        Commit tip = repository.tip(List.of("absent", "HEAD"));
        assertThat(tip).isEqualTo(new Commit("file://" + origin, Optional.of("trunk"), second));
        assertThat(repository.checkOut(second, tip.branch()).directory().resolve("file"))
                .hasContent("two");
        assertThat(repository
                        .checkOut(first.substring(0, 8), Optional.empty())
                        .commit()
                        .sha1())
                .isEqualTo(first);

        Files.move(origin, directory.resolve("gone"));

        assertThat(repository.checkOut(first, Optional.empty()).directory().resolve("file"))
                .hasContent("one");
        assertThatThrownBy(() -> repository.tip("trunk")).isInstanceOf(UnavailableException.class);
    }

    @Test
    void anUnknownBranchOrCommitIsBadInput() throws Exception {
        commit("one");
        assertThatThrownBy(() -> repository.tip("trnuk"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("Did you mean 'trunk'?");
        assertThatThrownBy(() -> repository.checkOut("a".repeat(40), Optional.empty()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("has no commit");
        assertThatThrownBy(() -> repository.checkOut("../up", Optional.empty())).isInstanceOf(InputException.class);
    }

    @Test
    void credentialsInAnAddressAreNotShown() {
        assertThat(Download.shown("cannot read https://ann:hush@git.example/x.git"))
                .isEqualTo("cannot read https://git.example/x.git");
    }
}
