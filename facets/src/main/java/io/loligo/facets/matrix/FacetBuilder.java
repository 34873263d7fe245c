package io.loligo.facets.matrix;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.TextFile;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Builds the tree of facets from a suite's files and directories. It works in teuthology's order, because nested
 * subsets draw random numbers.
 */
final class FacetBuilder {
    private final PythonRandom dice;
    private final boolean nestedSubsets;
    private final Consumer<String> warnings;
    private final List<Fragment> fragments = new ArrayList<>();

    FacetBuilder(PythonRandom dice, boolean nestedSubsets, Consumer<String> warnings) {
        this.dice = dice;
        this.nestedSubsets = nestedSubsets;
        this.warnings = warnings;
    }

    /** Returns the fragments in merge order, which is depth first and by name. A fragment's index is its rank. */
    List<Fragment> fragments() {
        return fragments;
    }

    Facet root(SuiteEntry root, Subset subset) {
        if (root.kind() == SuiteEntry.Kind.IGNORED) {
            throw new InputException(
                    root.path() + ": this is not a suite. Name a directory that holds .yaml files, or one such file.");
        }
        try {
            Facet whole = facet(root, "", subset.parts() > 1 ? subset.parts() : 0);
            return subset.parts() > 1 ? new Facet.Slice(whole, subset, root.path()) : whole;
        } catch (ArithmeticException e) {
            throw new InputException(root.path() + ": the suite has more than 2^63 jobs. Split it.", e);
        }
    }

    private Facet facet(SuiteEntry entry, String label, long demand) {
        if (entry.kind() == SuiteEntry.Kind.FRAGMENT) {
            fragments.add(new Fragment(fragments.size(), entry.path(), entry.file(), entry.identity()));
            return new Facet.Leaf(Label.Plain.of(label), fragments.size() - 1);
        }
        Label.Plain prefix = Label.Plain.of(label.isEmpty() ? "" : label + "/");
        if (entry.child("+").isPresent()) {
            return new Concat(prefix, children(entry, demand, UnaryOperator.identity()), entry.path());
        }
        if (entry.child("$").isPresent() || entry.name().endsWith("$")) {
            return new Facet.Pick(prefix, children(entry, demand, UnaryOperator.identity()), entry.path());
        }
        Optional<SuiteEntry> percent = entry.child("%");
        if (percent.isEmpty()) {
            return new Sum(
                    prefix,
                    required(
                            entry,
                            children(entry, demand, child -> child.size() == 0 ? child : child.stretchedTo(demand))));
        }
        int divisor = nestedSubsets ? divisor(percent.get()) : 1;
        Facet product = new Product(prefix, required(entry, children(entry, 0, UnaryOperator.identity())))
                .stretchedTo(Math.multiplyExact(demand, divisor));
        return divisor == 1 ? product : new Facet.Slice(product, new Subset(dice.draw(divisor), divisor), entry.path());
    }

    private List<Facet> children(SuiteEntry directory, long demand, UnaryOperator<Facet> finish) {
        List<Facet> children = new ArrayList<>();
        for (SuiteEntry child : directory.children()) {
            if (child.holdsPrograms()) {
                continue;
            }
            if (child.kind() != SuiteEntry.Kind.IGNORED) {
                children.add(finish.apply(facet(child, child.name(), demand)));
            } else if (child.name().toLowerCase(Locale.ROOT).matches(".*\\.ya?ml")
                    && Files.isRegularFile(child.file())) {
                warnings.accept(child.path() + " is ignored, as in teuthology. To use it, end its name in .yaml.");
            }
        }
        return children;
    }

    private static List<Facet> required(SuiteEntry directory, List<Facet> children) {
        if (children.isEmpty()) {
            throw new InputException(directory.path()
                    + ": the directory holds no .yaml file. Add one, or end the directory's name in .disable.");
        }
        if (children.stream().anyMatch(child -> child.size() == 0)) {
            throw new InputException(
                    directory.path() + ": a directory in here has fewer jobs than the number in its % file."
                            + " Lower that number, or use --no-nested-subset.");
        }
        return children;
    }

    private static int divisor(SuiteEntry percent) {
        String text = TextFile.read(percent.file(), percent.path()).text().strip();
        if (!text.isEmpty() && !text.matches("\\+?0*[1-9][0-9]{0,8}")) {
            throw new InputException(
                    percent.path() + ": a % file must be empty or hold a whole number from 1 to 999999999.");
        }
        return text.isEmpty() ? 1 : Integer.parseInt(text);
    }
}
