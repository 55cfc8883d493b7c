package org.twrelay.app.command;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.Frame;
import org.twrelay.InputException;
import org.twrelay.Radio;
import org.twrelay.RelayException;
import org.twrelay.RelayOptions;
import org.twrelay.SampleFormat;
import org.twrelay.app.algorithm.Algorithms;
import org.twrelay.app.algorithm.RunningAlgorithms;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.RelaySettings;
import org.twrelay.app.config.Settings;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;
import org.twrelay.app.report.RunFacts;
import org.twrelay.app.report.Summary;
import org.twrelay.app.text.Numbers;
import org.twrelay.app.text.ProblemFile;
import org.twrelay.app.view.Views;
import org.twrelay.bridge.internal.file.Outputs;
import org.twrelay.bridge.internal.iq.Recording;
import org.twrelay.bridge.internal.record.CalibrationFile;
import org.twrelay.bridge.internal.record.RunFolder;
import org.twrelay.bridge.internal.replay.ReplayRun;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.plan.Plan;
import org.twrelay.simd.internal.Host;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code twrelay replay}. */
@Command(
        name = "replay",
        description =
                "Relay a recording. Output sample n is A times input sample n, and zero where the relay is silent.",
        footer = {
            "  twrelay replay capture.sigmf-meta --channels channels.csv --out relayed",
            "  twrelay replay rx0.dat rx1.dat --format ci16_le --rate 5M --config frame.toml --out relayed"
        })
public final class ReplayCommand implements Callable<Integer> {
    private final Console console;
    private final Interrupts interrupts;

    @Parameters(
            arity = "1..*",
            paramLabel = "INPUT",
            description = "A recording, a file for each antenna, a folder from run --record, or - for standard input.")
    private List<Path> inputs = List.of();

    @Option(
            names = "--out",
            required = true,
            paramLabel = "NAME",
            description = "Writes NAME.sigmf-meta, NAME.sigmf-data and NAME.solutions.jsonl; - for standard output.")
    private String out = "";

    @Option(names = "--channels", paramLabel = "FILE", description = "Use these channels rather than the sounding.")
    private @Nullable Path channels;

    @Option(names = "--config", paramLabel = "FILE", description = "A TOML profile, with the frame.")
    private @Nullable Path config;

    @Option(
            names = "--offset",
            paramLabel = "N",
            description = "A frame starts at this sample. By default it is searched for.")
    private @Nullable String offset;

    @Option(names = "--start", paramLabel = "N|TIME", description = "Skip this many samples, or a time such as 2s.")
    private String start = "0";

    @Option(names = "--length", paramLabel = "N|TIME", description = "Relay only this much.")
    private @Nullable String length;

    @Option(names = "--paced", description = "Take the recording's real time.")
    private boolean paced;

    @Option(names = "--hash", description = "Add a SHA-512 hash to the output's metadata.")
    private boolean hash;

    @Mixin
    private ReadFlags readFlags;

    @Mixin
    private LinkFlags linkFlags;

    @Mixin
    private AlgorithmFlags.OfRelay algorithmFlags;

    @Mixin
    private RelayFlags relayFlags;

    @Mixin
    private final SettingFlags settingFlags;

    public ReplayCommand(Console console, Interrupts interrupts) {
        this.console = console;
        settingFlags = new SettingFlags(console);
        this.interrupts = interrupts;
    }

    @Override
    public Integer call() {
        return algorithmFlags.during(console, interrupts, this::call);
    }

    private int call(Algorithms algorithms) {
        if (channels != null && algorithms.estimator().isPresent()) {
            throw new InputException("--channels and --estimator would both give the channels; give one of them");
        }
        RunFolder folder = inputs.size() == 1 && Files.isDirectory(inputs.get(0)) ? new RunFolder(inputs.get(0)) : null;
        try (Recording recording = readFlags.open(inputs, console)) {
            interrupts.alsoOnSignal(recording::hangUp);
            Settings settings = settings(folder);
            ChannelSchedule schedule = channels == null
                    ? null
                    : new ChannelSchedule(
                            new ProblemFile(channels, RelaySettings.link(settings), console::note, console::warn),
                            recording,
                            settings);
            Stream<Path> read = Stream.of(
                            inputs.stream(),
                            recording.files().stream(),
                            algorithms.files().stream(),
                            Stream.ofNullable(channels).map(ProblemFile::withoutVariable))
                    .flatMap(files -> files);
            Outputs outputs = new Outputs(settingFlags.inputs(settings, read), relayFlags.force);
            if (paced && Double.isNaN(recording.sampleRateHz())) {
                throw new InputException(
                        "--paced needs the sample rate, which the recording does not give; add --rate");
            }
            long first = samples("--start", start, recording);
            long end = length == null ? Long.MAX_VALUE : first + samples("--length", length, recording);
            SampleFormat format = folder == null ? SampleFormat.CF32 : settings.get(Keys.FORMAT);
            ReplayRun.Input input = new ReplayRun.Input(recording, folder, format, first, end, paced);
            Frame frame = frame(settings);
            RelayOptions options = RelaySettings.options(settings, console).warmUpFrames(0);
            try (Views views = relayFlags.openViews(outputs, console, interrupts);
                    ReplayRun replay = new ReplayRun(input, out, outputs);
                    RunningAlgorithms running = start(algorithms, replay, folder, options)) {
                RunFacts facts = new RunFacts(inputs.get(0).toString(), recording.description(), settings, frame, null);
                Summary summary = run(replay, input, facts.with(running), options, schedule, views);
                summary.print(console.aside(replay.isStandardOutput()), relayFlags.json);
            }
        }
        if (interrupts.received()) {
            throw new RelayException("stopped before the end; the output holds what was relayed until then");
        }
        return 0;
    }

    /** A run with a user's code is repeated from its solutions, unless the command line says how to design anew. */
    private RunningAlgorithms start(
            Algorithms algorithms, ReplayRun replay, @Nullable RunFolder folder, RelayOptions options) {
        boolean anew = !algorithms.isEmpty()
                || channels != null
                || linkFlags.namesSolver()
                || settingFlags.names(Keys.METHOD, config);
        if (anew || folder == null || folder.algorithms().isEmpty()) {
            return algorithms.start(linkFlags.beamformerOf(algorithms), options);
        }
        if (linkFlags.changesTheProblem()) {
            console.warn(
                    "the run's stored solutions are applied as they are; to design anew, add --solver or a beamformer");
        }
        replay.repeatSolutions(folder, options);
        return RunningAlgorithms.recorded(folder.algorithms());
    }

    private Settings settings(@Nullable RunFolder folder) {
        Settings settings = settingFlags.read(folder == null ? null : folder.settings(), config);
        String recorded = settings.get(Keys.KERNEL);
        if (folder != null
                && !recorded.equals("auto")
                && Kernels.available().stream().noneMatch(k -> k.name().equals(recorded))) {
            console.warn("the run's kernel, " + recorded + ", cannot run here, so the last bits may differ");
            settings.with(Keys.KERNEL, "auto");
        }
        if (!paced) {
            // A replay never waits for a radio, so with real-time priority it would never give up its core.
            settings.with(Keys.PRIORITY, 0);
        }
        relayFlags
                .applyTo(linkFlags.applyTo(settings))
                .flag("--offset", Keys.OFFSET, offset)
                .checked();
        if (channels != null && (settings.get(Keys.DESKEW) || settings.get(Keys.REMOVE_DC))) {
            console.warn("with --channels there is no sounding, so skew and DC offset stay in");
            settings.with(Keys.DESKEW, false).with(Keys.REMOVE_DC, false);
        }
        if (channels != null && (settings.get(Keys.PREDICT) || settings.isGiven(Keys.OUTAGE))) {
            console.warn("with --channels there is no sounding, so array.predict and link.outage do nothing");
        }
        if (channels != null && settings.get(Keys.TAPS) > 1) {
            console.warn("--channels are flat, so each row gets one matrix rather than a filter");
            settings.with(Keys.TAPS, 1);
        }
        // Only a recorded run has the answers to the relay's own pilots.
        return folder == null || channels != null ? settings.with(Keys.CALIBRATE, false) : settings;
    }

    private Summary run(
            ReplayRun replay,
            ReplayRun.Input input,
            RunFacts facts,
            RelayOptions options,
            @Nullable ChannelSchedule schedule,
            Views views) {
        Recording recording = input.recording();
        RunFolder folder = input.folder();
        Settings settings = facts.settings();
        Frame frame = facts.frame();
        if (schedule != null) {
            Plan.NEED_A_SOUNDING.forEach(options.channels(schedule)::reset);
        } else {
            (folder == null
                            ? settings.find(Keys.CALIBRATION_FILE).map(CalibrationFile::read)
                            : folder.firstCalibration())
                    .ifPresent(saved -> saved.applyTo(options));
        }
        if (folder != null) {
            options.asIfOnAir().frameOrigin(settings.find(Keys.OFFSET).orElse(0L) - recording.firstGlobalIndex());
        } else if (!settings.isGiven(Keys.OFFSET) && schedule == null) {
            long origin = replay.findFrame(frame, settings.get(Keys.KERNEL));
            if (origin != 0) {
                console.note("The soundings put the start of a frame at sample " + origin + ".");
            }
            options.frameOrigin(origin);
        }
        recording.describeGaps(input.first(), input.end()).ifPresent(gaps -> console.warn("the recording has " + gaps));
        Radio radio = replay.open(
                frame, options, hash, schedule == null ? null : schedule::nameAt, console.binaryOut(), console::warn);
        replay.announce(Host::reserve);
        Summary summary = views.run(radio, facts, options, relay -> replay.progress());
        if (replay.samples() <= 0 && !interrupts.received()) {
            throw new InputException(inputs.get(0) + " ended before its first sample; check the program that feeds it");
        }
        replay.commit();
        return summary.ofSamples(replay.samples());
    }

    private Frame frame(Settings settings) {
        if (channels == null) {
            return RelaySettings.frame(settings);
        }
        boolean framed = settings.isGiven(Keys.SLOT) || settings.isGiven(Keys.GUARD);
        return framed ? Frame.unsounded(settings.get(Keys.SLOT), settings.get(Keys.GUARD)) : Frame.continuous();
    }

    private static long samples(String flag, String value, Recording recording) {
        long count = SettingFlags.parse(flag, value, text -> Numbers.samples(text, recording.sampleRateHz()));
        if (count < 0 || count > 1L << 61) {
            throw new InputException(
                    flag + ": " + value + " is out of range; give a count of samples, or a time, from 0");
        }
        return count;
    }
}
