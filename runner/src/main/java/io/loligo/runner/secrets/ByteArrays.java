package io.loligo.runner.secrets;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Searches a job's output in place. The JDK has a fast search only for strings, which would cost a copy. */
public final class ByteArrays {
    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private ByteArrays() {}

    /** Returns the first index of an ASCII character in the range, or {@code to} if the range has none. */
    public static int indexOf(char wanted, byte[] bytes, int from, int to) {
        long repeated = wanted * LOW_BITS;
        int at = from;
        for (; at <= to - Long.BYTES; at += Long.BYTES) {
            // A matching byte becomes zero. The subtraction then sets the high bit of the first zero byte.
            long difference = (long) EIGHT_BYTES.get(bytes, at) ^ repeated;
            long matches = (difference - LOW_BITS) & ~difference & HIGH_BITS;
            if (matches != 0) {
                return at + Long.numberOfTrailingZeros(matches) / Byte.SIZE;
            }
        }
        while (at < to && bytes[at] != wanted) {
            at++;
        }
        return at;
    }
}
