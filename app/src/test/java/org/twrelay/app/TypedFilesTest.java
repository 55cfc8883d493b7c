package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Settings;

/** Problems and settings, as people really save them. */
class TypedFilesTest {
    private static final String CSV = "h1_0_re,h1_0_im,h2_0_re,h2_0_im,p1,sinr1_db\n1.5,-0.25,0.5,1,1.125,3\n";
    private static final String JSON =
            "{\"h1\": [[1.5, -0.25]], \"h2\": [[0.5, 1]], \"p\": [1.125, 1], \"sinr_db\": [3, 10]}\n";
    private static final String TOML =
            "# für\n[link]\ntarget_db = [3, 10]\nnoise_relay = 0.002\n[radio]\nrate = \"2.4 MS/s\"\n";

    @TempDir
    Path folder;

    private Cli solve(byte[] content) throws IOException {
        return Cli.run("solve --json", Files.write(folder.resolve("typed"), content));
    }

    private Cli solve(String content) throws IOException {
        return solve(content.getBytes(StandardCharsets.UTF_8));
    }

    private Settings settings(byte[] content) throws IOException {
        return new Settings()
                .read(Files.write(folder.resolve("typed.toml"), content))
                .checked();
    }

    static Stream<Function<String, byte[]>> savings() {
        Stream<Function<String, byte[]>> encoded = Stream.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")
                .flatMap(name ->
                        Stream.of("", "\uFEFF").map(mark -> text -> (mark + text).getBytes(Charset.forName(name))));
        Stream<Function<String, byte[]>> spaced = Stream.of("\r\n", "\r", "\n\n \n", "\u00A0\n")
                .map(end -> text -> (end + text.replace("\n", end)).getBytes(Charset.forName("windows-1252")));
        return Stream.concat(encoded, spaced);
    }

    @ParameterizedTest
    @MethodSource("savings")
    void encodingsAndLineEndsChangeNothing(Function<String, byte[]> save) throws IOException {
        JsonNode expected = solve(JSON).json();
        assertThat(expected.get("sinr_db").get(1).asDouble()).isCloseTo(10, within(1e-9));
        assertThat(solve(save.apply(JSON)).json()).isEqualTo(expected);
        assertThat(solve(save.apply(CSV)).json()).isEqualTo(expected);
        assertThat(settings(save.apply(TOML)).toToml())
                .contains("rate = 2400000.0", "target_db = [3.0,10.0]", "noise_relay = 0.002");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "h1_0_re;h1_0_im;h2_0_re;h2_0_im;p1;sinr1_db\n1,5;-0,25;0,5;1;1,125;3\n",
                "sep=;\nChannels, room 2;;\n\n H1_0_RE ;H1 0 Im;h2_0_re;h2_0_im;P1;SINR1 (dB);;\n"
                        + "1,5;\u22120,25;0,5;1;1,125;3;;\n;;;;;;;\n",
                "sinr1_db\tp1\tnote\th2_0_im\th2_0_re\th1_0_im\th1_0_re\n"
                        + "3\t1.125\t\"two\nlines\"\t1\t5E-01\t-.25\t+1.5",
                "# h1_0_re h1_0_im h2_0_re h2_0_im p1 sinr1_db\n1.5  -0.25 0.5 1 1.125 3\n# the end\n",
                "h1_0_re,h1_0_im,h2_0_re,h2_0_im,p1,p2,sinr1_db\n\"1,5\",\"-0,25\",\"0,5\",1,\"1,125\",,3\n",
                "h1_1_real,h1_1_imag,h2_1_real,h2_1_imag,p1,sinr1_db\n1.5,-0.25,0.5,1,1.125,3\n",
                "# h1_0,h2_0,p1,sinr1_db\n (1.5e+00-2.5e-01j), (5e-01+1e+00j),1.125,3\n",
                ",h1_1,h2_1,p1,sinr1_db\n0,1.5 - 0.25i,0.5+1i,1.125,3\n",
                "[{\"h1\": [[1.5, -0.25]], \"h2\": [\"(0.5+1j)\"], \"p\": [1.125, 1], \"sinr_db\": [3, 10]}]",
                "{\n \"h1\": [\n [1.5, -0.25]\n ],\n \"h2\": [[0.5, 1]], \"p\": [1.125, 1],\n \"sinr_db\": [3, 10]\n}",
                "Monday\n{\"H1\": [[\"1.5\", -0.25]], \"h2\": [[0.5, 1]],"
                        + " \"P\": [1.125, 1], \"SINR_dB\": [3, 10], \"g1\": null},\n"
            })
    void layoutsChangeNothing(String content) throws IOException {
        assertThat(solve(content).json()).isEqualTo(solve(JSON).json());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0,0,1,0,1,3 | h1 is zero",
                "1,0,NaN,0,1,3 | h2 is zero or not finite",
                "1,0,1,0,-3,3 | linear",
                "1,0,1,0,1,1000 | in dB"
            })
    void aRowThatCannotBeSolvedIsInvalidAndTheRestGoOn(String row, String cause) throws IOException {
        Cli result = solve(CSV.replaceFirst("\n", "\n" + row + "\n")).succeeded();
        assertThat(result.err()).hasLineCount(1).contains("line 2 is invalid", cause);
        assertThat(Cli.jsonLines(result.out()))
                .extracting(line -> line.get("status").asText())
                .containsExactly("invalid", "optimal");
    }

    @Test
    void complexCellsNeedNoHeader() throws IOException {
        Cli bare = solve("1.5-0.25i,2j,-1e-1,0.5+1i\n");
        assertThat(bare.json())
                .isEqualTo(solve("{\"h1\": [[1.5, -0.25], [0, 2]], \"h2\": [[-0.1, 0], [0.5, 1]]}")
                        .json());
        assertThat(bare.err()).contains("first 2 columns as h1");
    }

    @ParameterizedTest
    @CsvSource({"target_db, sinr2_db", "power, p2", "p, p2", "noise, noise1 and noise2"})
    void aColumnThatLooksMeantForUsIsNamed(String column, String meant) throws IOException {
        assertThat(solve(CSV.replace("sinr1_db", column)).succeeded().err())
                .contains("'" + column + "' is ignored", meant);
        assertThat(solve(JSON + JSON.replace("\"p\"", "\"p1\"")).succeeded().err())
                .contains("did you mean p?");
    }

    @Test
    void aMistakeNamesItsLineAndCause() throws IOException {
        String header = "h1_0_re;h1_0_im;h2_0_re;h2_0_im\n";
        solve(header + "0,5;0;1;0\n1.234;0;1;0\n").refused("line 3", "'1.234' may be a fraction or thousands");
        solve(header.replace(';', ',') + "0,5,0,1,0\n").refused("line 2", "5 cells");
        solve(header + "1;0;1\n").refused("line 2", "3 cells");
        solve(header + "1;x;1;0\n").refused("line 2", "h1_0_im", "not a finite number");
        solve("h1_0_re,h1_0_im,h2_0_re\n1,0,1\n").refused("no column h2_0_im");
        solve(JSON + JSON.substring(0, 30)).refused("line 2");
        solve(JSON + JSON.replace("[[0.5, 1]]", "[[0.5, 1], [1, 0]]")).refused("line 2", "h2 has 2 antennas");

        solve("x".repeat(2_000_000)).refused("line 1", "longer than");
        solve("").refused("neither a JSON line nor a CSV header");
        byte[] cyrillic = JSON.replace("{", "{\"name\": \"\u0416\", ").getBytes(Charset.forName("windows-1251"));
        assertThat(solve(cyrillic).succeeded().err()).contains("line 1: the name is not UTF-8");
        assertThat(solve(CSV.replace("sinr1_db", "snr1_db")).succeeded().err()).contains("did you mean sinr1_db?");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2.4e9",
                "2.4G",
                "2.4 GHz",
                "\"2400 mhz\"",
                "2_400_000_000",
                "2400000000",
                "2,4 GHz",
                "\u201c2.4G\u201d",
                "'2.4e6 kHz' # ISM"
            })
    void aFrequencyMayHaveAUnit(String value) throws IOException {
        assertThat(settings(("[USRP]\nFrequency = " + value).getBytes(StandardCharsets.UTF_8))
                        .get(Keys.FREQUENCY))
                .isEqualTo(2.4e9);
    }

    @Test
    void allOfAFilesMistakesAreReportedTogether() throws IOException {
        Path file = Files.writeString(
                folder.resolve("a.toml"),
                "[radio]\nantenas = 4\nrate = \"fast\nslot = 9\n[link]\nmargin_db = 99\npower = [1, 2, 3]\n");
        Cli result = Cli.run("run", file, "--set frame.beacon=perhaps");
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err())
                .hasLineCount(6)
                .contains("line 2: radio.antenas is not a setting; did you mean radio.antennas?")
                .contains("a.toml line 3: ", "line 4: radio.slot is not a setting; did you mean frame.slot?")
                .contains("line 6: link.margin_db: 99 is out of range", "line 7: link.power", "--set: frame.beacon");
    }

    @Property(seed = "1", tries = 3000)
    void aDamagedFileEndsInAResultOrAClearError(@ForAll @IntRange(max = 2) int kind, @ForAll long seed)
            throws IOException {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(List.of(CSV, JSON, TOML).get(kind));
        String[] pieces = {
            "\"",
            ",",
            ";",
            "\n",
            "[",
            "]",
            "{",
            "}",
            "=",
            "#",
            ".",
            "-",
            "e999",
            "9999999999",
            "0",
            " ",
            "\0",
            "\\",
            "_"
        };
        for (int changes = 1 + random.nextInt(3); changes > 0 && text.length() > 0; changes--) {
            int at = random.nextInt(text.length());
            int removed = random.nextInt(10) == 0 ? text.length() : random.nextInt(3);
            text.replace(at, at + removed, random.nextBoolean() ? pieces[random.nextInt(pieces.length)] : "");
        }
        Path file = Files.writeString(Path.of("target/damaged"), text);
        Cli result = kind < 2
                ? Cli.run("solve --json", file)
                : Cli.run("solve --json --config", file, Cli.ROOT.resolve("examples/problems.jsonl"));
        assertThat(result.status()).as(result.err()).isIn(0, 2);
        assertThat(result.out()).doesNotContain("NaN", "Infinity");
        assertThat(result.err().lines())
                .allMatch(line -> line.contains("damaged") && line.contains("; ") && !line.contains("Exception"));
    }
}
