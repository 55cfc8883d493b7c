package org.twrelay.app.algorithm;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.Beamformer;
import org.twrelay.ChannelEstimator;
import org.twrelay.InputException;
import org.twrelay.RelayOptions;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.solver.Method;

/** All the code that a user has named on one command line, loaded. Any thread may use it. */
public final class Algorithms {
    /**
     * What the flags say.
     *
     * @param background whether a Java beamformer, too, runs beside the stages of a live radio
     * @param timeoutSeconds how long one call may take
     */
    public record Request(
            List<String> files,
            List<String> commands,
            @Nullable String estimator,
            boolean background,
            double timeoutSeconds) {}

    /** What stands between the words of a shell command. */
    private static final Pattern SEPARATORS = Pattern.compile("[\\s\"';&|()=]+");

    private final Console console;
    private final Supervisor supervisor;
    private final boolean background;
    private final List<Algorithm<Beamformer>> beamformers = new ArrayList<>();
    private final @Nullable Algorithm<ChannelEstimator> estimator;
    private final List<Path> files = new ArrayList<>();
    private final Set<String> names =
            Stream.of(Method.values()).map(Method::label).collect(Collectors.toCollection(HashSet::new));

    private Algorithms(Request request, Console console, Interrupts interrupts) {
        this.console = console;
        supervisor = new Supervisor(console, interrupts, request.timeoutSeconds());
        background = request.background();
        for (String file : request.files()) {
            beamformers.add(java("beamformer", file, Beamformer.class, Guard::around));
        }
        request.commands().forEach(command -> beamformers.add(command(command)));
        String file = request.estimator();
        estimator = file == null ? null : java("estimator", file, ChannelEstimator.class, Guard::aroundEstimator);
    }

    /**
     * Loads the code, and does a command's work with it. A call that hangs ends the work with one line, and every
     * process that was started has ended when this returns.
     */
    public static <T> T during(Request request, Console console, Interrupts interrupts, Function<Algorithms, T> work) {
        Algorithms algorithms = new Algorithms(request, console, interrupts);
        return algorithms.isEmpty() ? work.apply(algorithms) : algorithms.supervisor.run(() -> work.apply(algorithms));
    }

    public boolean isEmpty() {
        return beamformers.isEmpty() && estimator == null;
    }

    /** The Java ones and then the commands, each in the order given. */
    public List<Algorithm<Beamformer>> beamformers() {
        return List.copyOf(beamformers);
    }

    public Optional<Algorithm<ChannelEstimator>> estimator() {
        return Optional.ofNullable(estimator);
    }

    /** For a command that has no place for rivals. */
    public Optional<Algorithm<Beamformer>> onlyBeamformer() {
        if (beamformers.size() > 1) {
            throw new InputException("this command takes one beamformer; compare several with sweep or experiment");
        }
        return beamformers.stream().findFirst();
    }

    /** The files that the code is in, which no output may replace. */
    public List<Path> files() {
        return List.copyOf(files);
    }

    /** Starts a beamformer, if there is one, and the estimator, if there is one, and puts them in one run's options. */
    public RunningAlgorithms start(Optional<Algorithm<Beamformer>> beamformer, RelayOptions options) {
        return RunningAlgorithms.start(beamformer.orElse(null), estimator, background, options);
    }

    private <T> Algorithm<T> java(String kind, String given, Class<T> role, BiFunction<Guard, T, T> guarded) {
        JavaCode<T> code = new JavaCode<>("--" + kind, given, role);
        String name = unique(code.name);
        return new Algorithm<>(name, origin("file", given, List.of(code.file)), () -> {
            Guard guard = new Guard("the " + kind + " " + name, supervisor, null);
            return new Algorithm.Instance<>(guarded.apply(guard, guard.construct(code)), guard);
        });
    }

    /** It is named after its script, or else its program. */
    private Algorithm<Beamformer> command(String command) {
        List<File> words = SEPARATORS
                .splitAsStream(command)
                .filter(word -> !word.isEmpty())
                .map(File::new)
                .toList();
        if (words.isEmpty()) {
            throw new InputException("--beamformer-command is empty; give one such as \"python3 mine.py\"");
        }
        List<File> named = words.stream().filter(File::isFile).toList();
        File script = named.stream()
                .filter(file -> file.getName().matches(".*\\.[A-Za-z]+"))
                .findFirst()
                .orElse(words.get(0));
        String name = unique(script.getName().replaceFirst("(?<=.)\\.[A-Za-z]+$", ""));
        List<Path> hashed = script.isFile() && script.canRead() ? List.of(script.toPath()) : List.of();
        return new Algorithm<>(name, origin("command", command, hashed), () -> {
            CommandBeamformer program = new CommandBeamformer(command, console::note);
            Guard guard = new Guard("the beamformer " + name, supervisor, program);
            return new Algorithm.Instance<>(guard.around(program), guard);
        });
    }

    private String unique(String name) {
        String free = name;
        for (int number = 2; !names.add(free); number++) {
            free = name + "-" + number;
        }
        return free;
    }

    private ObjectNode origin(String key, String given, List<Path> code) {
        ObjectNode origin = Json.object().put(key, given);
        code.forEach(file -> origin.put("sha256", sha256(file)));
        files.addAll(code);
        return origin;
    }

    private static String sha256(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            new DigestInputStream(in, digest).transferTo(OutputStream.nullOutputStream());
            return HexFormat.of().formatHex(digest.digest());
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }
}
