package org.twrelay;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The values given to a set of {@link Option}s, each checked as it is set. One thread owns them at a time.
 *
 * @param <O> the class that lists the options
 */
public abstract class Options<O extends Options<O>> {
    private final Map<Option<O, ?>, Object> given = new HashMap<>();

    protected Options() {}

    /** Starts from another's values, and does not follow its later changes. */
    protected Options(Options<O> other) {
        given.putAll(other.given);
    }

    /**
     * Sets an option, and returns this object.
     *
     * @throws IllegalArgumentException with the option's name and its range, if the value cannot work
     */
    public final <T> O set(Option<O, T> option, T value) {
        given.put(option, option.checked(value));
        return option.owner().cast(this);
    }

    /** Returns an option to its default, and returns this object. */
    public final O reset(Option<O, ?> option) {
        given.remove(option);
        return option.owner().cast(this);
    }

    /** Whether the option has been set, even if to its default. */
    public final boolean isSet(Option<O, ?> option) {
        return given.containsKey(option);
    }

    /** The value in force, unless the option is unset and has no default. */
    @SuppressWarnings("unchecked") // Only set puts a value under an option, and that has the option's type.
    public final <T> Optional<T> find(Option<O, T> option) {
        return given.containsKey(option) ? Optional.of((T) given.get(option)) : option.fallback();
    }

    /** The value of an option that has a default, or that has been set. */
    public final <T> T get(Option<O, T> option) {
        Optional<T> value = find(option);
        if (value.isEmpty()) {
            throw new IllegalStateException(option + " is not set, and has no default");
        }
        return value.get();
    }
}
