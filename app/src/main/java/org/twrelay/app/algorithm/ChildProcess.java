package org.twrelay.app.algorithm;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A shell command that is spoken to in lines. It gets a session of its own, so that Ctrl-C reaches only twrelay, and so
 * that whatever it leaves behind can be ended with it. One thread talks to it, and any may end it.
 */
final class ChildProcess {
    /** A matrix for 64 antennas takes 200,000 characters. What is longer than this is cut into several lines. */
    private static final int LONGEST_LINE = 1 << 22;

    /** For a program to save what it has and leave, once its input has ended. */
    private static final long LEAVING_MS = 2000;

    /** For the last lines of one that has ended to come through. */
    private static final long DRAINING_MS = 500;

    private static final boolean HAS_SETSID = Stream.of(
                    Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator))
            .anyMatch(folder -> new File(folder, "setsid").canExecute());

    private final Process process;
    private final OutputStream input;
    private final BufferedReader output;
    private final CompletableFuture<Void> errorsPassedOn;
    private final CompletableFuture<Void> ended;
    private volatile boolean writing;

    ChildProcess(String command, Consumer<String> errors) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                HAS_SETSID ? List.of("setsid", "/bin/sh", "-c", command) : List.of("/bin/sh", "-c", command));
        // Python keeps what it prints to a pipe until 8 kB have gathered, so its first answer would never come.
        builder.environment().put("PYTHONUNBUFFERED", "1");
        process = builder.start();
        input = process.getOutputStream();
        output = new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8));
        errorsPassedOn = CompletableFuture.runAsync(() -> passOn(errors), ChildProcess::onNewThread);
        // A child that it has left behind may hold its output open, and a read would then never end.
        ended = process.onExit().thenRunAsync(this::killSession, ChildProcess::onNewThread);
    }

    /** A program that has ended takes nothing, which the next read shows. */
    void write(byte[] line) {
        writing = true;
        try {
            input.write(line);
            input.flush();
        } catch (IOException closed) {
            // What it printed before it ended says more than this does.
        } finally {
            writing = false;
        }
    }

    /** Waits for a line, and returns null at the end of the output. */
    @Nullable
    String readLine() {
        return readLine(output);
    }

    /** Whether it has printed more than blank space that has not been read. */
    boolean hasOutput() {
        try {
            while (output.ready()) {
                output.mark(1);
                int next = output.read();
                if (!Character.isWhitespace(next)) {
                    output.reset();
                    return next >= 0;
                }
            }
            return false;
        } catch (IOException closed) {
            return false;
        }
    }

    /** For a program whose output has ended. There is none if it runs on. */
    OptionalInt exitStatus() {
        await(ended, DRAINING_MS);
        return process.isAlive() ? OptionalInt.empty() : OptionalInt.of(process.exitValue());
    }

    /** Ends its input, gives it a moment to leave, and kills what is left. */
    void close() {
        // The stream's lock is held by a write that a full pipe has blocked.
        if (!writing) {
            try {
                input.close();
            } catch (IOException closed) {
                // It has left already.
            }
            await(ended, LEAVING_MS);
        }
        kill();
    }

    /** Returns when what it wrote to standard error has been passed on. */
    void kill() {
        List<ProcessHandle> descendants = process.descendants().toList();
        // Through the handle, since the process itself would also close the streams with its last lines unread.
        process.toHandle().destroyForcibly();
        descendants.forEach(ProcessHandle::destroyForcibly);
        await(ended, LEAVING_MS);
        await(errorsPassedOn, DRAINING_MS);
    }

    /** Java has no call for a process group. The group's number is not reused while any member lives. */
    private void killSession() {
        try {
            if (HAS_SETSID) {
                Process kill = new ProcessBuilder("/bin/sh", "-c", "kill -s KILL -- -" + process.pid())
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start();
                await(kill.onExit(), LEAVING_MS);
            }
        } catch (IOException cannotStart) {
            // Its descendants are still ended one by one.
        }
    }

    private void passOn(Consumer<String> errors) {
        BufferedReader reader =
                new BufferedReader(new InputStreamReader(process.getErrorStream(), StandardCharsets.UTF_8));
        for (String line = readLine(reader); line != null; line = readLine(reader)) {
            errors.accept(line.stripTrailing().replace("\t", "    "));
        }
    }

    private static @Nullable String readLine(BufferedReader reader) {
        StringBuilder line = new StringBuilder();
        try {
            for (int next = reader.read(); next >= 0; next = reader.read()) {
                if (next == '\n' || line.append((char) next).length() == LONGEST_LINE) {
                    return line.toString();
                }
            }
        } catch (IOException closed) {
            // The same as its end.
        }
        return line.isEmpty() ? null : line.toString();
    }

    private static void await(CompletableFuture<?> event, long mostMs) {
        event.thenApply(any -> true)
                .completeOnTimeout(false, mostMs, TimeUnit.MILLISECONDS)
                .join();
    }

    private static void onNewThread(Runnable task) {
        Thread thread = new Thread(task, "twrelay-child");
        thread.setDaemon(true);
        thread.start();
    }
}
