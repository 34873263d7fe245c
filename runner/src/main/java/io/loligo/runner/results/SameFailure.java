package io.loligo.runner.results;

import io.loligo.runner.Status;
import io.loligo.runner.store.StoredJob;
import java.util.List;

/** Tells whether other jobs have failed in the same way as a given job. */
public final class SameFailure {
    private final List<Symptom> wanted;

    public SameFailure(StoredJob job) {
        this.wanted = Symptom.of(job);
    }

    /**
     * Whether the other job has this failure. It may also fail further test cases or print further errors, as another
     * variant or commit can.
     */
    public boolean isIn(StoredJob other) {
        if (other.status() != Status.FAIL) {
            return false;
        }
        List<Symptom> found = Symptom.of(other);
        List<String> keys = Symptom.keys(found);
        return switch (wanted.get(0).kind()) {
            case CASE ->
                wanted.stream()
                        .anyMatch(symptom -> symptom.kind() == Symptom.Kind.CASE && keys.contains(symptom.key()));
            case LINE -> keys.containsAll(Symptom.keys(wanted));
            default ->
                found.get(0).kind() == Symptom.Kind.REASON
                        && found.get(0).message().equals(wanted.get(0).message())
                        && lastLine(found.get(0)).equals(lastLine(wanted.get(0)));
        };
    }

    private static String lastLine(Symptom symptom) {
        return symptom.text().substring(symptom.text().lastIndexOf('\n') + 1);
    }
}
