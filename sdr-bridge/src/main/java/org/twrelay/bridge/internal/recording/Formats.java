package org.twrelay.bridge.internal.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.twrelay.InputException;

/** Tells what kind of file an input is, by its name for SigMF and by its first bytes for the rest. */
final class Formats {
    /** The name that stands for standard input. */
    static final String STANDARD_INPUT = "-";

    private Formats() {}

    /** Adds every file that the recording consists of to {@code files}. */
    static List<Layout> identify(Path input, ReadOptions options, Set<Path> files) throws IOException {
        files.add(input);
        if (isStream(input)) {
            return raw(new Slice(input, 0, Long.MAX_VALUE, input.toString()), options);
        }
        List<Layout> described = new SigmfReader(options, files).open(input);
        if (described.isEmpty()) {
            described = byContent(input, options, files);
        }
        if (described.isEmpty()) {
            return raw(Slice.of(input), options);
        }
        if (options.datatype() != null
                && !options.datatype().equals(described.get(0).datatype())) {
            options.warnings()
                    .accept(input + " says that it is " + described.get(0).datatype() + "; --format is ignored");
        }
        return described;
    }

    static boolean isStream(Path input) {
        return input.toString().equals(STANDARD_INPUT)
                || (Files.exists(input) && !Files.isRegularFile(input) && !Files.isDirectory(input));
    }

    private static List<Layout> byContent(Path input, ReadOptions options, Set<Path> files) throws IOException {
        Slice file = Slice.of(input);
        String name = input.toString();
        Path header = name.endsWith(".hdr") ? input : Path.of(name + ".hdr");
        if (Files.isRegularFile(header)
                && GnuRadioMeta.recognises(Slice.of(header).read(0, 8))) {
            Path data = Path.of(header.toString().replaceFirst("\\.hdr$", ""));
            files.addAll(List.of(header, data));
            return List.of(GnuRadioMeta.parse(Slice.of(header), Slice.of(data), options));
        }
        ByteBuffer start = file.read(0, 12);
        String magic = StandardCharsets.ISO_8859_1.decode(start.duplicate()).toString();
        if (magic.startsWith("\u0093NUMPY")) {
            return NumpyArray.parse(file, options.warnings());
        } else if (magic.matches("(?s)(RIFF|RF64|BW64)....WAVE")) {
            return List.of(WaveFile.parse(file, options.warnings()));
        } else if (GnuRadioMeta.recognises(start)) {
            return List.of(GnuRadioMeta.parse(file, file, options));
        }
        return List.of();
    }

    private static List<Layout> raw(Slice file, ReadOptions options) {
        Datatype type = options.datatype();
        if (type == null) {
            throw new InputException(file.label() + " does not say what its samples are; give --format, such as cf32_le"
                    + " (UHD's float, GNU Radio's complex), ci16_le (UHD's short) or cu8 (RTL-SDR)");
        }
        boolean stream = file.length() == Long.MAX_VALUE;
        if (!options.sequential()) {
            Layout.Builder builder = new Layout.Builder(file, type, options.antennas(), options.warnings());
            long bytes = stream ? Layout.MAX_TIME / builder.stepBytes() * builder.stepBytes() : file.length();
            return List.of(builder.add(0, bytes).build("raw", Double.NaN, Origin.UNKNOWN));
        }
        long samples = file.length() / type.sampleBytes();
        if (stream || samples % options.antennas() != 0) {
            throw new InputException(file.label() + " cannot be cut into " + options.antennas() + " equal antennas, one"
                    + " after another; check --antennas and --format, and give a whole file rather than a pipe");
        }
        return sequential("raw", file, 0, type, options.antennas(), samples / options.antennas(), options.warnings());
    }

    /** A layout for each antenna of a file that has all of one before any of the next. */
    static List<Layout> sequential(
            String format,
            Slice file,
            long start,
            Datatype type,
            int antennas,
            long samples,
            Consumer<String> warnings) {
        long bytes = samples * type.sampleBytes();
        // The last reaches into any part of a sample that follows, so that it is reported.
        return IntStream.range(0, antennas)
                .mapToObj(m -> new Layout.Builder(file, type, 1, warnings)
                        .add(start + m * bytes, bytes + (m == antennas - 1 ? type.sampleBytes() - 1 : 0))
                        .build(format, Double.NaN, Origin.UNKNOWN))
                .toList();
    }
}
