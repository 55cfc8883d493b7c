package org.twrelay.app.algorithm;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Supplier;

/**
 * A user's beamformer or estimator, loaded and ready to be started. Any thread may use it.
 *
 * @param <T> the interface that it implements
 */
public final class Algorithm<T> {
    /**
     * One object or process, for one thread at a time.
     *
     * @param code checks every answer, and throws a failure as one line for the user
     */
    public record Instance<T>(T code, Guard guard) implements AutoCloseable {
        @Override
        public void close() {
            guard.close();
        }
    }

    private final String name;
    private final ObjectNode origin;
    private final Supplier<Instance<T>> starter;
    private final ThreadLocal<Instance<T>> kept = ThreadLocal.withInitial(this::start);

    Algorithm(String name, ObjectNode origin, Supplier<Instance<T>> starter) {
        this.name = name;
        this.origin = origin;
        this.starter = starter;
    }

    /** For tables and legends. No solver of ours and no other algorithm of this command has it. */
    public String name() {
        return name;
    }

    /** Its {@code name}, its {@code file} or {@code command}, and the {@code sha256} of that file or script. */
    public ObjectNode toJson() {
        return origin.objectNode().put("name", name).setAll(origin.<ObjectNode>deepCopy());
    }

    /** Makes a new object, or starts a new process, which knows nothing of earlier problems. */
    public Instance<T> start() {
        return starter.get();
    }

    /** For many short jobs, where a start for each would cost too much. It lasts as long as the command. */
    public T ofThisThread() {
        return kept.get().code();
    }

    public boolean isCommand() {
        return origin.has("command");
    }
}
