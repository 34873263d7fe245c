package io.loligo.facets;

/** Compares strings by code point, as Python does. Java compares UTF-16 units, which puts emoji before some letters. */
public final class CodePointOrder {
    private CodePointOrder() {}

    public static int compare(String a, String b) {
        int shared = Math.min(a.length(), b.length());
        for (int i = 0; i < shared; i++) {
            if (a.charAt(i) != b.charAt(i)) {
                return Integer.compare(a.codePointAt(i), b.codePointAt(i));
            }
        }
        return a.length() - b.length();
    }
}
