package io.loligo.runner.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.secrets.SealedConfig;
import io.loligo.runner.secrets.Secrets;
import io.loligo.runner.task.Command;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The environment variables of a job's commands, and the secrets that must be masked in all that the job writes.
 *
 * @param variables the job's {@code env}
 * @param secrets the values of the job's {@code secrets}
 * @param originals the top-level keys that are masked in the stored config, as they were written
 */
public record JobEnvironment(
        Map<String, String> variables, Map<String, String> secrets, Redactor redactor, Mapping originals) {
    public static final String ENV = "env";

    /** Reserved variable names. Loligo sets the first two, and the others belong to bash. */
    private static final Pattern TAKEN =
            Pattern.compile("TESTDIR|LOLIGO_.*|UID|EUID|PPID|SHELLOPTS|BASHOPTS|BASH_VERSINFO|IFS");

    /**
     * The size limit of {@code env}. The variables and the command itself share the 128 kB that Linux allows for one
     * argument.
     */
    private static final int MAX_BYTES = 16_000;

    /**
     * Reads a job's environment, and adds any problems to the plan. If {@code needsValues} is false, a secret may be
     * missing, since another host will supply it.
     */
    static JobEnvironment of(JobPlan plan, Secrets source, boolean needsValues) throws InterruptedException {
        Mapping keys = plan.job().without(plan.referenced());
        Map<String, String> variables = plan.checked(() -> variables(keys.mapping(ENV), plan), Map.of());
        Map<String, String> secrets = new LinkedHashMap<>();
        for (Value name : plan.checked(() -> names(keys), List.<Value>of())) {
            plan.checked(
                            () -> {
                                Secrets.checkName(name);
                                String text = variableName(name);
                                if (variables.containsKey(text)) {
                                    throw name.origin()
                                            .problem(text + " is in both 'env' and 'secrets'. Remove it from one.");
                                }
                                return (needsValues ? Optional.of(source.require(name)) : source.find(text))
                                        .map(value -> Map.entry(text, value));
                            },
                            Optional.<Map.Entry<String, String>>empty())
                    .ifPresent(secret -> secrets.put(secret.getKey(), secret.getValue()));
        }
        return new JobEnvironment(variables, secrets, source.redactor(secrets.values(), plan.job()), Mapping.EMPTY);
    }

    static List<Value> names(Mapping job) {
        Optional<Value> written = job.get(Secrets.KEY);
        if (written.filter(value -> value.asOneOrMore().stream().anyMatch(item -> !(item instanceof Scalar)))
                .isPresent()) {
            throw written.get()
                    .origin()
                    .problem(
                            "'secrets' lists only names, as in [API_TOKEN]. The values belong in the environment or in the site file.");
        }
        return written.map(Value::asOneOrMore).orElse(List.of());
    }

    private static Map<String, String> variables(Mapping env, JobPlan plan) throws InterruptedException {
        Map<String, String> variables = new LinkedHashMap<>();
        for (Entry<Value> entry : env.entries()) {
            plan.checked(
                    () -> {
                        variables.put(variableName(entry.key()), value(entry));
                        return true;
                    },
                    false);
        }
        if (variables.toString().getBytes(UTF_8).length > MAX_BYTES) {
            throw env.origin()
                    .problem(
                            "'env' can hold " + MAX_BYTES + " bytes at most. Put long text in a file, and use 'copy'.");
        }
        return variables;
    }

    private static String value(Entry<Value> entry) {
        String value = entry.value().isNull()
                ? ""
                : entry.value().asText("the value of " + entry.key().kind());
        if (value.indexOf('\0') >= 0) {
            throw entry.value().origin().problem("a variable cannot hold a NUL.");
        } else if (entry.key().text().equals("PATH") && value.contains("$")) {
            throw entry.value()
                    .origin()
                    .problem(
                            "a value of 'env' is not expanded, so this PATH would find no program. Extend PATH in the script.");
        }
        return value;
    }

    /**
     * Checks a variable's name. The message for a malformed name does not repeat it, since a secret's value may have
     * been written in its place.
     */
    private static String variableName(Value name) {
        String text = name.asText("a variable's name");
        if (!Command.isVariableName(text)) {
            throw name.origin()
                    .problem("a variable's name has only letters, digits and _, and does not start with a digit.");
        } else if (TAKEN.matcher(text).matches()) {
            throw name.origin().problem(text + " is set by Loligo or by bash. Choose another name.");
        }
        return text;
    }

    /**
     * Turns values of {@code env} into text where YAML would change their spelling, as from {@code 3.10} to 3.1 or from
     * {@code yes} to true. A rerun then gets the same values.
     */
    Mapping keepSpelling(Mapping job) {
        Mapping changed = job;
        for (Map.Entry<String, String> variable : variables.entrySet()) {
            Optional<Value> written =
                    job.mapping(ENV).get(variable.getKey()).filter(value -> !(value instanceof Scalar.Text));
            if (written.filter(value -> !YamlWriter.oneLine(value).equals(variable.getValue()))
                    .isPresent()) {
                changed = changed.with(ENV, changed.mapping(ENV).with(variable.getKey(), variable.getValue()));
            }
        }
        return changed;
    }

    /** Returns a copy that remembers the original values of the keys that are masked in the stored config. */
    JobEnvironment storedAs(Mapping stored, Mapping written) {
        return !stored.has(SealedConfig.KEY)
                ? this
                : new JobEnvironment(
                        variables,
                        secrets,
                        redactor,
                        written.without(written.keys().stream()
                                .filter(key -> stored.get(key)
                                        .toString()
                                        .equals(written.get(key).toString()))
                                .toList()));
    }

    public boolean hasMaskedConfig() {
        return !originals.keys().isEmpty();
    }

    /** The stored config as tasks need it, with its passwords. */
    public Mapping unmasked(Mapping stored) {
        Mapping config = stored.without(SealedConfig.KEY);
        for (Entry<Value> entry : originals.entries()) {
            config = config.with(entry.key().text(), entry.value());
        }
        return config;
    }

    public Map<String, String> all() {
        Map<String, String> all = new LinkedHashMap<>(variables);
        all.putAll(secrets);
        return all;
    }

    @Override
    public String toString() {
        return "the variables " + all().keySet();
    }
}
