package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ResultsIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aCulpritIsNamedMendedRerunAndCompared() throws Exception {
        user.write("bin/check-filesystem", "#!/bin/sh\ntest -e " + user.home + "/mended")
                .toFile()
                .setExecutable(true);
        user.variables.put("PATH", user.home + "/bin:" + System.getenv("PATH"));
        user.write("suite/%", "");
        user.write("suite/cluster.yaml", "roles: [[a.0]]");
        for (String name :
                List.of("fs/btrfs", "fs/xfs", "fs/ext4", "load/read", "load/write", "load/mixed", "load/idle")) {
            user.write(
                    "suite/" + name + ".yaml",
                    name.equals("fs/btrfs") ? "tasks: [exec: {a.0: [check-filesystem]}]" : "tasks: [nop: ]");
        }
        User.Result first =
                user.loligo("openstack --cloud local --suite suite --keep none").exited(1);
        Path archive = first.archive();
        assertThat(first.out())
                .contains("4 jobs failed (new)", "Suspect: 4 of 4 jobs with `fs/btrfs` failed, 0 of 8 without.");
        assertThat(archive.resolve("junit.xml")).content().contains("tests=\"12\" failures=\"4\"");
        assertThat(user.loligo("ls -v " + archive).exited(0).out())
                .containsPattern(
                        "(?m)^\\d+ fail tester@\\S+ suite/\\{cluster fs/btrfs load/idle} \\d+s\n    Command failed");
        try (Browser browser = new Browser()) {
            browser.driver.get(first.find("Page: +(.*)"));
            browser.screenshots("run");
            browser.driver.get(archive.resolve("index.html").toUri().toString());
            browser.awaitText("section", "4 of 4 jobs");
            browser.screenshots("index");
        }

        user.write("mended", "");
        user.write("suite/cluster.yaml", "tasks: [changed since: ]");
        assertThat(user.loligo("openstack --rerun latest").exited(0).out()).contains("4 pass");
        assertThat(user.loligo("openstack --rerun latest").exited(0).out()).startsWith("There is nothing to rerun");
        assertThat(user.loligo("compare " + archive + " latest").exited(0).out())
                .contains("Broke: 0", "Fixed: 4");

        user.variables.put("LOLIGO_HOME", user.home + "/other");
        assertThat(user.loligo("report --import " + archive.getParent())
                        .exited(0)
                        .out())
                .contains("8 pass, 4 fail");
        assertThat(new ObjectMapper()
                        .readTree(user.loligo("results --json " + archive.getFileName())
                                .exited(0)
                                .out())
                        .at("/groups/0/suspects/0/fragments"))
                .hasToString("[\"fs/btrfs\"]");
    }
}
