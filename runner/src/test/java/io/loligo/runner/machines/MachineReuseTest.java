package io.loligo.runner.machines;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.MachineHistory;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.MachineShape;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.ReusableMachine;
import io.loligo.provisioner.ReusableMachines;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.job.EventProgress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class MachineReuseTest {
    private static final MachineShape SHAPE = new MachineShape("same", 1, 512, 5);

    private Runnable whileTheCloudIsAsked = () -> {};

    /** Returns an object that answers only these methods, so that any other call fails the test. */
    private static <T> T answering(Class<T> type, Map<String, Supplier<Object>> answers) {
        return Reflection.newProxy(type, (self, method, arguments) -> {
            assertThat(answers).containsKey(method.getName());
            return answers.get(method.getName()).get();
        });
    }

    private Object refuse() {
        whileTheCloudIsAsked.run();
        return new ReusableMachines.Refused(new Availability.Shortage("quota", Availability.Outlook.WHEN_JOBS_END));
    }

    @Test
    void aMachineThatBecomesIdleWhileTheQuotaIsReadServesTheJob() throws InterruptedException {
        MachineReuse reuse = new MachineReuse(
                answering(
                        ReusableMachines.class,
                        Map.of("shapes", () -> List.of(SHAPE), "offers", List::of, "book", this::refuse)),
                answering(MachineCleaner.class, Map.of()),
                new Reuse(Duration.ofMinutes(1), Reuse.Afterwards.DELETE, Map.of()),
                Pacing.REAL);
        RunMark run = RunMark.of("run", "1");
        HeldMachines.Held machine = reuse.held.addBusy(
                answering(ReusableMachine.class, Map.of("shape", () -> SHAPE)), run, MachineHistory.NEW);
        whileTheCloudIsAsked = () -> reuse.held.markIdle(machine, Instant.now());
        MachineRequest request =
                new MachineRequest(run, 2, 1, List.of(Requirements.BUILT_IN), OperatingSystem.of(Mapping.EMPTY));
        EventProgress quiet = new EventProgress(event -> {});

        assertThat(reuse.reserve(request, true, quiet)).isInstanceOf(Availability.Shortage.class);
        assertThat(reuse.reserve(request, true, quiet)).isInstanceOf(Availability.Reserved.class);
    }
}
