package io.loligo.runner.tasks.python;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.InputException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Chooses the Python that runs a suite's tasks, and checks that it has the packages that they need. */
public final class PythonSetup {
    /**
     * The packages that Ceph's {@code ceph} task imports, and so nearly every Ceph job needs. Loligo itself needs the
     * first two.
     */
    static final List<String> CEPH_NEEDS = List.of("gevent", "yaml", "configobj", "IPy", "paramiko");

    private static final String USUAL = "python3";
    private static final String SYSTEMS = "/usr/bin/python3";

    /** Cached, since a worker chooses a Python for every job, and each check starts a process. */
    private static volatile @Nullable String workingDefault;

    private PythonSetup() {}

    /**
     * Returns the site's Python, or else {@code python3}. If {@code python3} lacks the packages that Loligo needs, as
     * one from pyenv or conda may, the system's Python is used, provided that it has them.
     */
    static String choose(Optional<String> sitesPython) throws InterruptedException {
        if (sitesPython.isPresent()) {
            String named = sitesPython.get();
            return named.contains("/") ? Path.of(named).toAbsolutePath().toString() : named;
        }
        String known = workingDefault;
        if (known != null || !Inspector.isInstalled(USUAL)) {
            return requireNonNullElse(known, USUAL);
        }
        for (String candidate : List.of(USUAL, SYSTEMS)) {
            if (missing(candidate, List.of()).isFine()) {
                workingDefault = candidate;
                return candidate;
            }
        }
        return USUAL;
    }

    /**
     * Returns a line for {@code doctor}. Only some suites need Python, so a missing one is an error only if the site
     * file names it.
     *
     * @throws InputException if the site's Python cannot run tasks
     */
    public static String describe(Optional<String> sitesPython) throws InterruptedException {
        FromPython.Finding finding = missing(choose(sitesPython), CEPH_NEEDS);
        Interpreter python = finding.python();
        if (finding.isFine()) {
            return python.program() + " " + python.version() + ", with the packages that Ceph's 'ceph' task needs";
        }
        String lack = finding.problem().isEmpty() ? python.lacks(finding.packages()) : finding.problem();
        if (finding.problem().isEmpty() && Collections.disjoint(finding.packages(), CEPH_NEEDS.subList(0, 2))) {
            return "it runs Python tasks, but not Ceph's: " + lack;
        } else if (sitesPython.isPresent()) {
            throw new InputException("The site's 'python' cannot run tasks: " + lack);
        }
        return "only Python tasks need it, and they cannot run: " + lack;
    }

    private static FromPython.Finding missing(String interpreter, List<String> packages) throws InterruptedException {
        try (Inspector inspector = new Inspector(interpreter, Path.of("/dev/null"))) {
            return inspector.ask(ToPython.Subject.PACKAGES, String.join(" ", packages));
        }
    }
}
