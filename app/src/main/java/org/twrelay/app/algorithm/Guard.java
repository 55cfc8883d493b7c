package org.twrelay.app.algorithm;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Locale;
import org.ejml.data.ZMatrixRMaj;
import org.jspecify.annotations.Nullable;
import org.twrelay.Beamformer;
import org.twrelay.ChannelEstimator;
import org.twrelay.RelayException;
import org.twrelay.bridge.internal.file.Json;

/**
 * Stands around each call of one instance of a user's code. It checks the answer, turns a failure into one line, and
 * measures the call's time and allocations. One thread calls at a time, and the {@link Supervisor} looks on.
 */
public final class Guard {
    private static final @Nullable ThreadMXBean ALLOCATIONS =
            ManagementFactory.getThreadMXBean() instanceof ThreadMXBean bean && bean.isThreadAllocatedMemoryEnabled()
                    ? bean
                    : null;

    /** Of an exception's message: room for a sentence, and for the place and the cure after it. */
    private static final int LONGEST_MESSAGE = 200;

    private final String title;
    private final Supervisor supervisor;
    private final @Nullable CommandBeamformer command;

    private volatile @Nullable Thread caller;
    private volatile boolean aborted;
    private volatile long calls;
    private long answers;
    private long startNs;
    private long startBytes;
    private long totalNs;
    private long longestNs;
    private long bytes;

    /** The supervisor's own: the call that it last found open, and how often. */
    private long watchedCall = -1;

    private long looks;

    /** The title starts each message, as in "the beamformer Mine". */
    Guard(String title, Supervisor supervisor, @Nullable CommandBeamformer command) {
        this.title = title;
        this.supervisor = supervisor;
        this.command = command;
        supervisor.watch(this);
    }

    /** A constructor is a user's code too. */
    <T> T construct(JavaCode<T> code) {
        caller = Thread.currentThread();
        try {
            return code.newInstance();
        } catch (Throwable thrown) {
            throw threw(thrown);
        } finally {
            caller = null;
        }
    }

    Beamformer around(Beamformer code) {
        return (problem, a) -> {
            boolean found;
            begin();
            try {
                found = code.design(problem, a);
            } catch (Throwable thrown) {
                throw threw(thrown);
            } finally {
                end();
            }
            if (found) {
                check(a, problem.antennas(), problem.antennas());
            }
            return found;
        };
    }

    ChannelEstimator aroundEstimator(ChannelEstimator code) {
        return (sounding, h) -> {
            int antennas = h.numRows;
            int frequencies = h.numCols;
            boolean found;
            begin();
            try {
                found = code.estimate(sounding, h);
            } catch (Throwable thrown) {
                throw threw(thrown);
            } finally {
                end();
            }
            if (found) {
                check(h, antennas, frequencies);
            }
            return found;
        };
    }

    /** The calls that have ended, their time, and what Java code allocated in them. */
    public ObjectNode toJson() {
        ObjectNode json = Json.object().put("calls", answers);
        json.set("mean_us", Json.number(totalNs / 1e3 / answers));
        json.set("max_us", Json.number(answers == 0 ? Double.NaN : longestNs / 1e3));
        return countsBytes() ? json.put("allocated_bytes", bytes) : json.putNull("allocated_bytes");
    }

    /** The same in words. */
    public String describe() {
        if (answers == 0) {
            return calls == 0 ? "never called" : "no answer yet";
        }
        String time = String.format(
                Locale.ROOT, "%,d calls of %,.0f us, at most %,.0f", answers, totalNs / 1e3 / answers, longestNs / 1e3);
        return countsBytes() ? String.format(Locale.ROOT, "%s; it allocated %,d bytes", time, bytes) : time;
    }

    /** The thread that is in the user's code, if any is. */
    @Nullable
    Thread caller() {
        return caller;
    }

    /** Returns at how many looks in a row it has been in the same call. */
    long look() {
        long call = caller == null ? -1 : calls;
        looks = call >= 0 && call == watchedCall ? looks + 1 : 0;
        watchedCall = call;
        return looks;
    }

    RelayException hung(String time) {
        Thread stuck = caller;
        String cure = "mend it, or raise --algorithm-timeout";
        if (command != null) {
            return failure("gave no answer in " + time, command.adviceOnSilence() + ", or raise --algorithm-timeout");
        }
        return failure("did not return in " + time + (stuck == null ? "" : placeIn(stuck.getStackTrace())), cure);
    }

    RelayException failure(String what, String cure) {
        return new RelayException(
                title + (calls == 0 ? ", as it started, " : ", in call " + calls + ", ") + what + "; " + cure);
    }

    /** Ends a command at once, for a run that is stopping: a call that waits for it returns no matrix. */
    void stopWaiting() {
        if (command != null && caller != null) {
            command.kill();
        }
    }

    /** Ends a command at once, and fails every call from now on. Any thread may call it. */
    void abort() {
        aborted = true;
        if (command != null) {
            command.kill();
        }
    }

    void close() {
        if (command != null) {
            command.close();
        }
        supervisor.forget(this);
    }

    /** The innermost line of the user's own, as " at Mine.java:12". */
    static String placeIn(StackTraceElement[] stack) {
        return Arrays.stream(stack)
                .filter(frame -> JavaCode.LOADER_NAME.equals(frame.getClassLoaderName()) && frame.getLineNumber() > 0)
                .findFirst()
                .map(frame -> " at " + frame.getFileName() + ":" + frame.getLineNumber())
                .orElse("");
    }

    private void begin() {
        calls = answers + 1;
        caller = Thread.currentThread();
        startBytes = bytesSoFar();
        startNs = System.nanoTime();
    }

    private void end() {
        long elapsedNs = System.nanoTime() - startNs;
        bytes += bytesSoFar() - startBytes;
        caller = null;
        totalNs += elapsedNs;
        longestNs = Math.max(longestNs, elapsedNs);
        answers++;
        if (aborted) {
            throw new RelayException("stopped while waiting for " + title);
        }
    }

    private void check(ZMatrixRMaj answer, int rows, int columns) {
        if (answer.numRows != rows || answer.numCols != columns || answer.data.length < answer.getDataLength()) {
            throw failure(
                    "gave a matrix of " + answer.numRows + " by " + answer.numCols,
                    "it must be " + rows + " by " + columns);
        }
        for (int j = 0; j < answer.getDataLength(); j++) {
            if (!Double.isFinite(answer.data[j])) {
                throw failure(
                        "gave " + answer.data[j] + " in row " + j / 2 / columns + ", column " + j / 2 % columns,
                        "every entry must be finite");
            }
        }
    }

    private RelayException threw(Throwable thrown) {
        if (thrown instanceof CommandBeamformer.Fault fault) {
            return failure(String.valueOf(fault.getMessage()), fault.cure);
        }
        Throwable cause =
                thrown instanceof ExceptionInInitializerError && thrown.getCause() != null ? thrown.getCause() : thrown;
        String message = cause.getMessage() == null
                ? ""
                : cause.getMessage().strip().lines().findFirst().orElse("");
        return failure(
                "threw " + cause.getClass().getSimpleName()
                        + (message.isEmpty()
                                ? ""
                                : " (" + message.substring(0, Math.min(message.length(), LONGEST_MESSAGE)) + ")")
                        + placeIn(cause.getStackTrace()),
                cause instanceof NoClassDefFoundError ? "put the libraries that it needs in its jar" : "mend it there");
    }

    /** What the bridge to a command allocates is nobody's concern. */
    private boolean countsBytes() {
        return ALLOCATIONS != null && command == null;
    }

    private static long bytesSoFar() {
        return ALLOCATIONS == null ? 0 : ALLOCATIONS.getCurrentThreadAllocatedBytes();
    }
}
