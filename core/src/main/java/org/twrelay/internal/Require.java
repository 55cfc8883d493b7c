package org.twrelay.internal;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Optional;

/** Argument checks that several classes share. */
public final class Require {
    public static final int MAX_ANTENNAS = 64;
    public static final int MAX_SLOT_VALUES = 1 << 21;

    private Require() {}

    /** Why a number is outside a range that includes both ends, if it is. */
    public static Optional<String> objection(Number value, double least, double most) {
        if (value.doubleValue() >= least && value.doubleValue() <= most) {
            return Optional.empty();
        }
        String range = Double.isInfinite(most)
                ? brief(least) + " or more"
                : Double.isInfinite(least) ? brief(most) + " or less" : brief(least) + " to " + brief(most);
        String shown = value instanceof Double number && Double.isFinite(number) ? brief(number) : value.toString();
        return Optional.of(shown + " is out of range; give " + range);
    }

    /** Call it before building anything of that size, so that a slot past the limit is refused on a small heap too. */
    public static void slotFits(int samples, int antennas) {
        if ((long) samples * antennas > MAX_SLOT_VALUES) {
            throw new IllegalArgumentException("with " + antennas + " antennas a slot or a block has at most "
                    + MAX_SLOT_VALUES / antennas + " samples; use a shorter one, or fewer antennas");
        }
    }

    public static int antennas(int antennas) {
        if (antennas < 1 || antennas > MAX_ANTENNAS) {
            throw new IllegalArgumentException("the relay takes 1 to " + MAX_ANTENNAS + " antennas, not " + antennas);
        }
        return antennas;
    }

    public static void length(int actual, int expected) {
        if (actual != expected) {
            throw new IllegalArgumentException(
                    "expected a size of " + expected + " for this number of antennas, not " + actual);
        }
    }

    private static String brief(double value) {
        BigDecimal exact = BigDecimal.valueOf(value).stripTrailingZeros();
        return Math.abs(value) < 1e9 && exact.scale() <= 6
                ? exact.toPlainString()
                : exact.toString().toLowerCase(Locale.ROOT).replace("+", "");
    }
}
