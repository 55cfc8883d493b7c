package org.twrelay.bridge.internal.array;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;

/**
 * An array to be saved, which need not fit in memory.
 *
 * @param source gives its elements as NumPy keeps them: row-major and little-endian
 */
public record OutputArray(String name, Element element, List<Integer> shape, Source source) {
    /**
     * What an array is made of.
     *
     * @param descr NumPy's name for it
     */
    public record Element(String descr, int bytes) {
        public static final Element REAL = new Element("<f8", Double.BYTES);
        public static final Element COMPLEX = new Element("<c16", 2 * Double.BYTES);

        /** MATLAB gets doubles, since its integers round whatever they meet in a formula. */
        public static final Element WHOLE = new Element("<i8", Long.BYTES);

        static final Charset CHARACTERS = Charset.forName("UTF-32LE");

        /** Of at most this many characters. MATLAB gets a cell for each. */
        public static Element text(int width) {
            return new Element("<U" + width, Integer.BYTES * width);
        }

        boolean isText() {
            return descr.startsWith("<U");
        }

        byte[] encode(String text) {
            return Arrays.copyOf(text.getBytes(CHARACTERS), bytes);
        }
    }

    /** Opens an array's bytes. */
    public interface Source {
        InputStream open() throws IOException;
    }

    long count() {
        return shape.stream().mapToLong(length -> length).reduce(1, Math::multiplyExact);
    }

    byte[] numpyHeader() {
        return NumpyFile.header(
                element.descr(), shape.stream().mapToInt(length -> length).toArray());
    }
}
