package org.twrelay.bridge.internal.file;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.twrelay.InputException;

/** Opens a text file however it was saved, with lines of a bounded length that end in a plain line feed. */
public final class TextFile {
    /** A problem for 64 antennas takes some 12,000, so this only stops a file with no line breaks. */
    public static final int MAX_LINE_CHARACTERS = 1 << 20;

    /** More would find a late accent, and would have to be held in memory to be read again. */
    private static final int SNIFFED_BYTES = 1 << 16;

    private TextFile() {}

    public static BufferedReader open(Path file, String label) throws IOException {
        BufferedInputStream bytes = new BufferedInputStream(Files.newInputStream(file));
        try {
            bytes.mark(SNIFFED_BYTES);
            Charset charset = charsetOf(bytes.readNBytes(SNIFFED_BYTES), label);
            bytes.reset();
            return new BufferedReader(new Lines(new InputStreamReader(bytes, charset), label));
        } catch (IOException | InputException e) {
            bytes.close();
            throw e;
        }
    }

    /** Whether a file is in no Unicode encoding, so that its code page is a guess. */
    public static boolean isGuessed(Path file, String label) throws IOException {
        try (InputStream bytes = Files.newInputStream(file)) {
            return !charsetOf(bytes.readNBytes(SNIFFED_BYTES), label).name().startsWith("UTF");
        }
    }

    /** These files start with ASCII, so the zeros among the first bytes give away a wide encoding that has no mark. */
    private static Charset charsetOf(byte[] start, String label) {
        String head = HexFormat.of().formatHex(start, 0, Math.min(4, start.length));
        if (head.matches("fffe0000|(?!00)..000000")) {
            return Charset.forName("UTF-32LE");
        } else if (head.matches("0000feff|000000(?!00)..")) {
            return Charset.forName("UTF-32BE");
        } else if (head.matches("fffe.*|(?!00)..00(..00)?")) {
            return StandardCharsets.UTF_16LE;
        } else if (head.matches("feff.*|00(?!00)..(00..)?")) {
            return StandardCharsets.UTF_16BE;
        } else if (head.matches("504b0304|d0cf11e0|1f8b.*")) {
            throw new InputException(label + " is a workbook or an archive, not text; save or unpack it as plain text");
        }
        // Numbers and keys are ASCII in every code page, so a wrong guess can only misspell a name or a comment.
        boolean utf8 = !StandardCharsets.UTF_8
                .newDecoder()
                .decode(ByteBuffer.wrap(start), CharBuffer.allocate(start.length), false)
                .isError();
        return utf8 ? StandardCharsets.UTF_8 : Charset.forName("windows-1252");
    }

    /**
     * Drops byte-order marks and DOS's end-of-file mark, and makes every kind of line break and space the plain one.
     */
    private static final class Lines extends FilterReader {
        private final String label;
        private long line = 1;
        private int column;
        private boolean afterReturn;

        Lines(Reader in, String label) {
            super(in);
            this.label = label;
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            int kept = 0;
            while (kept == 0) {
                int count = in.read(buffer, offset, length);
                if (count <= 0) {
                    return count;
                }
                for (int j = offset; j < offset + count; j++) {
                    char c = buffer[j];
                    if (c != '\uFEFF' && c != '\u200B' && c != '\u001A' && !(c == '\n' && afterReturn)) {
                        buffer[offset + kept++] = plain(c);
                    }
                    afterReturn = c == '\r';
                }
            }
            return kept;
        }

        private char plain(char c) {
            if (c == '\r' || c == '\n') {
                line++;
                column = 0;
                return '\n';
            }
            if (c == 0) {
                throw new InputException(label + " line " + line + ": this is binary data; name a text file");
            }
            if (++column > MAX_LINE_CHARACTERS) {
                throw new InputException(label + " line " + line + ": longer than " + MAX_LINE_CHARACTERS
                        + " characters; put each problem or setting on a line of its own");
            }
            return c == '\u00A0' || c == '\u202F' ? ' ' : c == '\u2212' ? '-' : c;
        }
    }
}
