package io.loligo.facets.script;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import party.iroiro.luajava.Lua;
import party.iroiro.luajava.LuaException;
import party.iroiro.luajava.lua54.Lua54;

/**
 * Runs scripts in one Lua state, which serves one pass over a suite on one thread. The state of {@code math.random}
 * carries over from script to script.
 */
public final class Scripts implements AutoCloseable {
    private static final int MAX_COMPILED = 1000;

    private final Watchdog watchdog;
    private final Lua lua;
    private final Bridge bridge;
    private final int compile;
    private final int run;
    private final int find;
    private final Map<List<String>, Chunk> compiled = new HashMap<>();

    /** A compiled script. A script that reads no global gives the same result for every job, so it is run only once. */
    private static final class Chunk {
        private final int reference;
        private Optional<Boolean> constantAnswer = Optional.empty();

        Chunk(int reference) {
            this.reference = reference;
        }
    }

    public Scripts(BigInteger seed, Watchdog watchdog) {
        this.watchdog = watchdog;
        try {
            this.lua = new Lua54();
        } catch (LinkageError e) {
            throw new InputException(
                    "This suite needs Lua, which cannot be loaded here: " + Words.cause(e)
                            + ". Check that programs may run from the temporary directory.",
                    e);
        }
        List.of("string", "math", "debug").forEach(lua::openLibrary);
        lua.load(source(), "=sandbox");
        lua.push(this::serve);
        lua.push(seed.longValue());
        lua.push(Limits.SCRIPT_STEPS);
        lua.push(Limits.SCRIPT_BYTES);
        lua.pCall(4, 5);
        int containerKind = lua.ref();
        this.bridge = new Bridge(lua, lua.ref(), containerKind);
        this.find = lua.ref();
        this.run = lua.ref();
        this.compile = lua.ref();
    }

    private int serve(Lua caller) {
        return bridge.serve();
    }

    private static ByteBuffer source() {
        try (InputStream in = requireNonNull(Scripts.class.getResourceAsStream("sandbox.lua"))) {
            byte[] bytes = in.readAllBytes();
            return ByteBuffer.allocateDirect(bytes.length).put(bytes).flip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Compiles the script without running it, and throws if it has a syntax error. */
    public void check(Script script, String job) {
        chunk(script, job);
    }

    /**
     * Runs the script, and returns whether it accepts the job or fragment. {@code globals} looks up a global by name,
     * and returns null for an unknown one.
     */
    public boolean accepts(Script script, String job, Function<String, @Nullable Object> globals) {
        Chunk chunk = chunk(script, job);
        if (chunk.constantAnswer.isPresent()) {
            return chunk.constantAnswer.get();
        }
        bridge.begin(new Host(script.origin(), globals));
        lua.refGet(run);
        lua.refGet(chunk.reference);
        call(1, 2, message -> script.problem(message, job));
        boolean usedGlobals = popBoolean();
        boolean accepted = popBoolean();
        chunk.constantAnswer = usedGlobals ? Optional.empty() : Optional.of(accepted);
        return accepted;
    }

    public boolean isFound(String pattern, String text) {
        lua.refGet(find);
        bridge.pushText(text);
        bridge.pushText(pattern);
        call(
                2,
                1,
                message -> new InputException(
                        "The filter '" + pattern + "' is also read as a Lua pattern, and failed as one: " + message
                                + ". Put % before each of ^$()%.[]*+-? that stands for itself."));
        return popBoolean();
    }

    private Chunk chunk(Script script, String job) {
        if (compiled.size() >= MAX_COMPILED) {
            compiled.values().forEach(chunk -> lua.unref(chunk.reference));
            compiled.clear();
        }
        return compiled.computeIfAbsent(script.texts(), texts -> {
            lua.refGet(compile);
            bridge.pushText(String.join("\n", texts));
            call(1, 1, message -> script.problem(message, job));
            return new Chunk(lua.ref());
        });
    }

    private boolean popBoolean() {
        boolean result = lua.toBoolean(-1);
        lua.pop(1);
        return result;
    }

    private void call(int arguments, int results, Function<String, InputException> problem) {
        watchdog.timed(problem, () -> {
            try {
                lua.pCall(arguments, results);
                return true;
            } catch (LuaException e) {
                throw problem.apply(Words.cause(e));
            }
        });
    }

    @Override
    public void close() {
        lua.close();
    }
}
