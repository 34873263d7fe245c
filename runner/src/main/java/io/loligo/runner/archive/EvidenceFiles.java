package io.loligo.runner.archive;

import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Evidence;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.FindingsJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The files that hold a job's findings and test cases. The store reads them after a crash, or on import. */
public record EvidenceFiles(Path directory) {
    static final String FINDINGS = "findings.json";
    static final String CASES = "cases.jsonl";

    public void write(Evidence evidence) {
        if (!evidence.cases().blocks().isEmpty()) {
            AtomicFile.write(
                    directory.resolve(CASES), String.join("", evidence.cases().blocks()));
        }
        AtomicFile.write(directory.resolve(FINDINGS), FindingsJson.write(evidence.findings()) + "\n");
    }

    public Evidence read() {
        return new Evidence(findings(), cases());
    }

    public Findings findings() {
        return FindingsJson.read(text(FINDINGS));
    }

    public Cases cases() {
        return Cases.ofText(text(CASES));
    }

    private String text(String name) {
        try {
            return Files.readString(directory.resolve(name));
        } catch (IOException e) {
            // Jobs of teuthology and of version 0.1.0 have no such files.
            return "";
        }
    }
}
