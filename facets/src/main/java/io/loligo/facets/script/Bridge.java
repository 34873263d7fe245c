package io.loligo.facets.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Draft;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Part;
import io.loligo.facets.yaml.Scalar;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import party.iroiro.luajava.Lua;

/**
 * Passes values between Lua's stack and a config. Scalars are copied; a list or mapping is passed as a numeric handle.
 */
final class Bridge {
    private final Lua lua;
    private final int handles;
    private final int containerKind;
    private final List<Part> byHandle = new ArrayList<>();
    /** The Lua reference to each container's table. Reusing the table makes a container equal to itself in Lua. */
    private final IdentityHashMap<Part, Integer> tables = new IdentityHashMap<>();

    private Host host = new Host(Origin.BUILT_IN, name -> null);
    private ByteBuffer text = ByteBuffer.allocateDirect(4096);

    /**
     * Creates a bridge. {@code handles} and {@code containerKind} are Lua references to tables that sandbox.lua
     * defines.
     */
    Bridge(Lua lua, int handles, int containerKind) {
        this.lua = lua;
        this.handles = handles;
        this.containerKind = containerKind;
    }

    void begin(Host next) {
        tables.values().forEach(lua::unref);
        tables.clear();
        byHandle.clear();
        host = next;
    }

    /**
     * Handles a call from Lua. Pushes true and the results, or false and an error message, and returns how many values
     * it pushed.
     */
    int serve() {
        try {
            List<Part> arguments = new ArrayList<>();
            for (int index = 2; index <= lua.getTop(); index++) {
                arguments.add(read(index));
            }
            List<? extends Part> results = host.answer(readText(1), arguments);
            lua.checkStack(results.size() + 4);
            lua.push(true);
            results.forEach(this::push);
            return 1 + results.size();
        } catch (InputException e) {
            lua.push(false);
            pushText(Words.cause(e));
            return 2;
        }
    }

    /** Pushes a string as UTF-8 bytes, because JNI's string conversion corrupts some characters. */
    void pushText(String string) {
        byte[] bytes = string.getBytes(UTF_8);
        if (bytes.length > text.capacity()) {
            text = ByteBuffer.allocateDirect(bytes.length * 2);
        }
        lua.push(text.clear().put(bytes).flip());
    }

    private void push(Part part) {
        if (part instanceof Scalar.Null) {
            lua.pushNil();
        } else if (part instanceof Scalar.Bool bool) {
            lua.push(bool.value());
        } else if (part instanceof Scalar.Whole whole && whole.value().bitLength() < Long.SIZE) {
            lua.push(whole.value().longValue());
        } else if (part instanceof Scalar.Real real) {
            lua.push(Double.valueOf(real.value()));
        } else if (part instanceof Scalar.Text string) {
            pushText(string.text());
        } else {
            lua.refGet(tables.computeIfAbsent(part, this::newTable));
        }
    }

    private int newTable(Part part) {
        host.spend(Host.COST_OF_CONTAINER + (part instanceof Draft draft ? draft.size() : 0));
        byHandle.add(part);
        lua.newTable();
        lua.refGet(containerKind);
        lua.setMetatable(-2);
        lua.refGet(handles);
        lua.pushValue(-2);
        lua.push(byHandle.size());
        lua.rawSet(-3);
        lua.pop(1);
        return lua.ref();
    }

    private Part read(int index) {
        if (lua.isNil(index)) {
            return host.value(null);
        } else if (lua.isBoolean(index)) {
            return host.value(lua.toBoolean(index));
        } else if (lua.type(index) == Lua.LuaType.NUMBER) {
            return lua.isInteger(index) ? host.value(lua.toInteger(index)) : host.value(lua.toNumber(index));
        } else if (lua.isString(index)) {
            return host.value(readText(index));
        }
        lua.refGet(handles);
        lua.pushValue(index);
        lua.rawGet(-2);
        long handle = lua.toInteger(-1);
        lua.pop(2);
        if (handle < 1 || handle > byHandle.size()) {
            throw new InputException(
                    "a Lua table or function cannot go into the config: build it with py_list, py_dict or yaml_load");
        }
        return byHandle.get((int) handle - 1);
    }

    private String readText(int index) {
        ByteBuffer bytes = lua.toDirectBuffer(index);
        return bytes == null ? "" : UTF_8.decode(bytes).toString();
    }
}
