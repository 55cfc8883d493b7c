package org.twrelay;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.twrelay.internal.Require;

/**
 * One option's name, default and range. The command line's settings take theirs from here.
 *
 * @param <O> the options that it belongs to
 * @param <T> its value
 */
public final class Option<O, T> {

    private final Class<O> owner;
    private final String name;
    private final @Nullable T fallback;
    private final double least;
    private final double most;
    private final boolean hasGaps;

    /** What a value has to be besides within the range: it gives an objection, or none. */
    private final Function<T, Optional<String>> rule;

    private Option(
            Class<O> owner,
            String name,
            @Nullable T fallback,
            double least,
            double most,
            boolean hasGaps,
            Function<T, Optional<String>> rule) {
        this.hasGaps = hasGaps;
        this.owner = owner;
        this.name = name;
        this.fallback = fallback;
        this.least = least;
        this.most = most;
        this.rule = rule;
    }

    /** An option with a default, and no range. */
    public static <O, T> Option<O, T> of(Class<O> owner, String name, T fallback) {
        return of(owner, name, fallback, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** A number, or a list of them, with a default and a range that includes both ends. */
    public static <O, T> Option<O, T> of(Class<O> owner, String name, T fallback, double least, double most) {
        return new Option<>(owner, name, fallback, least, most, false, value -> Optional.empty());
    }

    /** An option for which being unset has a meaning of its own. */
    public static <O, T> Option<O, T> unset(Class<O> owner, String name) {
        return unset(owner, name, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** A number, or a list of them, for which being unset has a meaning of its own. */
    public static <O, T> Option<O, T> unset(Class<O> owner, String name, double least, double most) {
        return new Option<>(owner, name, null, least, most, false, value -> Optional.empty());
    }

    /** The same option, in whose list a NaN leaves that one entry unset. */
    Option<O, T> withGaps() {
        return new Option<>(owner, name, fallback, least, most, true, rule);
    }

    /** The same option, with an objection to what is in range and still cannot work. */
    Option<O, T> with(Function<T, Optional<String>> objection) {
        return new Option<>(owner, name, fallback, least, most, hasGaps, objection);
    }

    /** The same default and range, for other options that have the same figure. */
    public <P> Option<P, T> in(Class<P> otherOwner) {
        return new Option<>(otherOwner, name, fallback, least, most, hasGaps, rule);
    }

    public Class<O> owner() {
        return owner;
    }

    public String name() {
        return name;
    }

    /** The default, if there is one. */
    public Optional<T> fallback() {
        return Optional.ofNullable(fallback);
    }

    /** Why this value cannot work, and what would. */
    public Optional<String> objection(T value) {
        for (Object entry : value instanceof List<?> list ? list : List.of(value)) {
            if (entry instanceof Number number && !(hasGaps && Double.isNaN(number.doubleValue()))) {
                Optional<String> objection = Require.objection(number, least, most);
                if (objection.isPresent()) {
                    return objection;
                }
            }
        }
        return rule.apply(value);
    }

    /**
     * Returns the value, or a copy if it is a list.
     *
     * @throws IllegalArgumentException with the option's name, if the value cannot work
     */
    @SuppressWarnings("unchecked") // Only a List option has a list, and a copy is a list of the same entries.
    T checked(T value) {
        Optional<String> objection = objection(requireNonNull(value, name));
        if (objection.isPresent()) {
            throw new IllegalArgumentException(name + ": " + objection.get());
        }
        return value instanceof List<?> list ? (T) List.copyOf(list) : value;
    }

    @Override
    public String toString() {
        return name;
    }
}
