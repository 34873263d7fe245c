package io.loligo.provisioner.waiting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PipelineTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 64, 1000})
    void allThatCameBeforeAFailureArrivesInOrder(int count) {
        List<Integer> arrived = new ArrayList<>();

        assertThatThrownBy(() -> Pipeline.<Integer>run(
                        out -> {
                            IntStream.range(0, count).forEach(out::accept);
                            throw new IllegalStateException("the end");
                        },
                        arrived::add))
                .hasMessage("the end");
        assertThat(arrived).isEqualTo(IntStream.range(0, count).boxed().toList());
    }

    @Test
    void aConsumerThatFailsStopsTheProducer() {
        assertThatThrownBy(() -> Pipeline.<Integer>run(
                        out -> {
                            while (!Thread.interrupted()) {
                                out.accept(1);
                            }
                        },
                        item -> {
                            throw new IllegalStateException("enough");
                        }))
                .hasMessage("enough");
    }
}
