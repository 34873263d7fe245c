package io.loligo.it;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Nodes of the speeds 1, 2 and 4, each alone and then as one pool. */
class SoakBenchmark {
    @RegisterExtension
    final User user = new User();

    @Test
    void nodesDoNotWaitForOneAnother() throws Exception {
        try (TestLab lab = new TestLab(user, 0, "")) {
            List<String> nodes = new ArrayList<>();
            double alone = 0;
            for (String seconds : List.of("1", "0.5", "0.25")) {
                OpenSshServer server = lab.add();
                Files.writeString(server.directory.resolve("seconds"), seconds);
                nodes.add("127.0.0.1:" + server.port);
                alone += repetitions("127.0.0.1:" + server.port);
            }
            double together = repetitions(String.join(",", nodes));
            Figures.print(
                    "repetitions in 20 s: %.0f as a pool, %.0f alone (%.1f%%)",
                    together, alone, 100 * together / alone);
        }
    }

    private double repetitions(String nodes) throws Exception {
        return Double.parseDouble(user.start(List.of(
                        User.CHECKOUT + "/bin/loligo",
                        "soak",
                        "--nodes",
                        nodes,
                        "--duration",
                        "20",
                        "--",
                        "sleep $(<~/seconds)"))
                .finish()
                .exited(0)
                .find("(\\d+) repetitions"));
    }
}
