package io.loligo.facets.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * A file's text, decoded from UTF-8, UTF-16 or UTF-32.
 *
 * @param damaged whether some bytes could not be decoded; they were replaced by {@link #UNREADABLE}
 */
public record TextFile(String text, boolean damaged) {
    static final char UNREADABLE = '\uFFFD';

    public static TextFile read(Path file, String shownAs) {
        return read(file, shownAs, Limits.FILE_BYTES);
    }

    static TextFile read(Path file, String shownAs, int mostBytes) {
        if (Files.isDirectory(file)) {
            throw new InputException(shownAs + ": this is a directory. Name a file.");
        }
        try (InputStream in = Files.newInputStream(file)) {
            return read(in, shownAs, mostBytes);
        } catch (IOException e) {
            throw new InputException(shownAs + ": cannot be read: " + Words.cause(e) + ". Check the path.", e);
        }
    }

    public static TextFile read(InputStream in, String shownAs) throws IOException {
        return read(in, shownAs, Limits.FILE_BYTES);
    }

    private static TextFile read(InputStream in, String shownAs, int mostBytes) throws IOException {
        byte[] bytes = in.readNBytes(mostBytes + 1);
        if (bytes.length > mostBytes) {
            throw new InputException(
                    shownAs + ": the file is larger than the limit of " + mostBytes + " bytes. Split it.");
        }
        Charset charset = charset(bytes);
        String text = new String(bytes, charset);
        boolean damaged = text.indexOf(UNREADABLE) >= 0 && !Arrays.equals(text.getBytes(charset), bytes);
        return new TextFile(text.startsWith("\uFEFF") ? text.substring(1) : text, damaged);
    }

    /**
     * Detects the encoding from the byte-order mark, or else from the zero bytes that UTF-16 and UTF-32 put next to the
     * first ASCII character.
     */
    private static Charset charset(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.length() < 4 || !(start.contains("00") || start.startsWith("fffe") || start.startsWith("feff"))) {
            return UTF_8;
        }
        if (start.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        } else if (start.matches("0000feff|000000..")) {
            return Charset.forName("UTF-32BE");
        } else if (start.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("(feff|00..).*") ? StandardCharsets.UTF_16BE : UTF_8;
    }
}
