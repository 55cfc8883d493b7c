package org.twrelay.bridge.internal.terminal.phy;

import java.util.Arrays;

/**
 * Layered, normalised min-sum decoding of all of a frame's codewords at once. It allocates nothing after construction,
 * and one thread owns it.
 *
 * <p>Bit z of a block of word w lies in lane z·words + w. A cyclic shift of that block in every word is then one
 * rotation of an array, and the rest is branch-free loops over hundreds of lanes, which the JIT turns into SIMD.
 */
final class LdpcDecoder {
    /** A choice: more gain little, and a hopeless frame takes them all. */
    private static final int MOST_ITERATIONS = 20;
    /** Far over any input, and far from overflow in a sum of messages. */
    private static final int MOST_MESSAGE = 1 << 20;

    // The most of any of the twelve base matrices.
    private static final int MOST_ROW_ENTRIES = 22;
    private static final int MOST_ENTRIES = 88;

    private final int[][] beliefs;
    /** What each check last told each of its bits. */
    private final int[][] messages;
    /** The beliefs of one row's bits, in the order of its checks and without what that row told them. */
    private final int[][] extrinsic;

    private final int[] least;
    private final int[] second;
    private final int[] signs;
    private LdpcCode code = LdpcCode.ALL.get(0);
    private int words;
    private int lanes;

    /** For codewords that have up to this many bits together. */
    LdpcDecoder(int mostBits) {
        int mostLanes = mostBits / LdpcCode.COLUMNS;
        beliefs = new int[LdpcCode.COLUMNS][mostLanes];
        messages = new int[MOST_ENTRIES][mostLanes];
        extrinsic = new int[MOST_ROW_ENTRIES][mostLanes];
        least = new int[mostLanes];
        second = new int[mostLanes];
        signs = new int[mostLanes];
    }

    /**
     * Writes the likeliest data, one bit a byte, and returns whether every word meets its parity checks.
     *
     * @param soft each bit's log-likelihood ratio, word after word: positive for 0, on any scale up to 2^16
     */
    boolean decode(LdpcCode wordCode, int wordCount, int[] soft, byte[] data) {
        code = wordCode;
        words = wordCount;
        lanes = words * code.blockBits;
        for (int word = 0, at = 0; word < words; word++) {
            for (int[] block : beliefs) {
                for (int lane = word; lane < lanes; lane += words) {
                    block[lane] = soft[at++];
                }
            }
        }
        for (int[] message : messages) {
            Arrays.fill(message, 0, lanes, 0);
        }
        boolean valid = false;
        for (int iteration = 0; iteration < MOST_ITERATIONS && !valid; iteration++) {
            for (int row = 0, entry = 0; row < code.columns.length; entry += code.columns[row++].length) {
                updateRow(row, entry);
            }
            valid = meetsChecks();
        }
        for (int word = 0, at = 0; word < words; word++) {
            for (int column = 0; column < code.dataBits / code.blockBits; column++) {
                for (int lane = word; lane < lanes; lane += words) {
                    data[at++] = (byte) (beliefs[column][lane] >>> 31);
                }
            }
        }
        return valid;
    }

    private void updateRow(int row, int firstEntry) {
        int[] columns = code.columns[row];
        Arrays.fill(least, 0, lanes, MOST_MESSAGE);
        Arrays.fill(second, 0, lanes, MOST_MESSAGE);
        Arrays.fill(signs, 0, lanes, 0);
        for (int e = 0; e < columns.length; e++) {
            rotate(beliefs[columns[e]], code.shifts[row][e] * words, extrinsic[e]);
            takeOut(messages[firstEntry + e], extrinsic[e], signs, lanes);
            keepTwoLeast(extrinsic[e], least, second, lanes);
        }
        for (int e = 0; e < columns.length; e++) {
            leastOfTheOthers(extrinsic[e], least, second, messages[firstEntry + e], lanes);
            putIn(messages[firstEntry + e], extrinsic[e], signs, lanes);
            rotate(extrinsic[e], lanes - code.shifts[row][e] * words, beliefs[columns[e]]);
        }
    }

    // The JIT vectorises only short loops, so each step has its own.

    private static void takeOut(int[] message, int[] belief, int[] signs, int lanes) {
        for (int j = 0; j < lanes; j++) {
            int value = belief[j] - message[j];
            belief[j] = value;
            signs[j] ^= value;
        }
    }

    private static void keepTwoLeast(int[] belief, int[] least, int[] second, int lanes) {
        for (int j = 0; j < lanes; j++) {
            int size = Math.abs(belief[j]);
            int before = least[j];
            second[j] = Math.min(second[j], Math.max(before, size));
            least[j] = Math.min(before, size);
        }
    }

    /** Min-sum overstates a check's certainty. The factor is a choice near the usual 0.8. */
    private static void leastOfTheOthers(int[] belief, int[] least, int[] second, int[] message, int lanes) {
        for (int j = 0; j < lanes; j++) {
            int size = least[j] + second[j] - Math.min(Math.abs(belief[j]), second[j]);
            message[j] = (13 * size) >> 4;
        }
    }

    private static void putIn(int[] message, int[] belief, int[] signs, int lanes) {
        for (int j = 0; j < lanes; j++) {
            int negative = (signs[j] ^ belief[j]) >> 31;
            int value = (message[j] ^ negative) - negative;
            message[j] = value;
            belief[j] += value;
        }
    }

    private boolean meetsChecks() {
        int[] block = extrinsic[0];
        int failed = 0;
        for (int row = 0; row < code.columns.length && failed >= 0; row++) {
            Arrays.fill(signs, 0, lanes, 0);
            for (int e = 0; e < code.columns[row].length; e++) {
                rotate(beliefs[code.columns[row][e]], code.shifts[row][e] * words, block);
                addSigns(block, signs, lanes);
            }
            for (int j = 0; j < lanes; j++) {
                failed |= signs[j];
            }
        }
        return failed >= 0;
    }

    private static void addSigns(int[] belief, int[] signs, int lanes) {
        for (int j = 0; j < lanes; j++) {
            signs[j] ^= belief[j];
        }
    }

    private void rotate(int[] from, int first, int[] to) {
        System.arraycopy(from, first, to, 0, lanes - first);
        System.arraycopy(from, 0, to, lanes - first, first);
    }
}
