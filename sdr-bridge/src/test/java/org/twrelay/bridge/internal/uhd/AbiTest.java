package org.twrelay.bridge.internal.uhd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles our idea of UHD's C API against its own headers. */
class AbiTest {
    private static final List<String> STRUCTS =
            List.of("STREAM_ARGS", "STREAM_CMD", "TUNE_REQUEST", "TUNE_RESULT", "USRP_RX_INFO");

    /** Spells a C type as the kind of Java type that may stand for it. */
    private static final String PRELUDE = """
            #include <uhd.h>
            #include <cstddef>
            #include <string_view>
            #include <type_traits>
            template <class T> constexpr char kind = std::is_floating_point_v<T> ? 'D' : '0' + sizeof(T);
            template <class R, class... A> constexpr bool takes(R (*)(A...), std::string_view kinds) {
                const char actual[] = {kind<A>..., 0};
                return sizeof(R) == 4 && kinds == actual;
            }
            """;

    @Test
    void sizesOffsetsConstantsAndSignaturesMatchTheHeaders(@TempDir Path folder) throws Exception {
        VirtualUsrp.assumeBuilt();
        StringBuilder source = new StringBuilder(PRELUDE);
        for (Field field : Abi.class.getDeclaredFields()) {
            source.append("static_assert(%s == %d);%n".formatted(expression(field.getName()), field.getInt(null)));
        }
        for (Method function : Uhd.class.getDeclaredMethods()) {
            if (Modifier.isNative(function.getModifiers())) {
                String kinds = Stream.of(function.getParameterTypes())
                        .map(AbiTest::kind)
                        .collect(Collectors.joining());
                source.append("static_assert(takes(%s, \"%s\"));%n".formatted(function.getName(), kinds));
            }
        }
        assertThat(source.toString()).contains("offsetof(uhd_stream_cmd_t, stream_now) == 16", "takes(uhd_usrp_make");
        Path file = Files.writeString(folder.resolve("abi.cpp"), source);
        assertThat(VirtualUsrp.run(folder, "c++", "-std=c++17", "-fsyntax-only", file.toString()))
                .isEmpty();
    }

    /** The library needs a version of a symbol that the library beneath it lacks, as a libuhd from elsewhere may. */
    @Test
    void aLibraryThatDoesNotLoadIsRefusedWithTheLoadersReason(@TempDir Path folder) throws Exception {
        VirtualUsrp.assumeBuilt();
        Files.writeString(folder.resolve("build.sh"), """
                set -e
                runtime() {
                    echo "$1 { global: f; };" >versions
                    echo 'void f(void) {}' | gcc -shared -fPIC -xc - -Wl,--version-script=versions -o libruntime.so
                }
                runtime GLIBCXX_9.9
                echo 'void f(void); void g(void) { f(); }' |
                    gcc -shared -fPIC -xc - -L. -lruntime -Wl,-rpath,"$PWD" -o libnewer.so
                runtime GLIBCXX_1.0
                """);
        VirtualUsrp.run(folder, "bash", "build.sh");
        assertThatThrownBy(() -> UhdLibrary.bind(folder.resolve("libnewer.so").toString()))
                .hasMessageContaining("GLIBCXX_9.9' not found")
                .hasMessageNotContainingAny("\n", ".jar");
    }

    @Property(seed = "1")
    void timesSurviveTheTripThroughSecondsAtTheSizeOfUnixTime(
            @ForAll @IntRange(min = 2, max = 2000) int decimation, @ForAll int step) {
        SampleClock clock = new SampleClock(200e6 / decimation);
        long time = clock.toSamples(1_800_000_000L, 0) + step;
        long seconds = clock.seconds(time);
        assertThat(clock.fraction(time, seconds)).isBetween(-1e-12, 1.0);
        assertThat(clock.toSamples(seconds, clock.fraction(time, seconds))).isEqualTo(time);
    }

    private static String kind(Class<?> type) {
        return type == double.class ? "D" : type == byte.class ? "1" : type == int.class ? "4" : "8";
    }

    private static String expression(String name) {
        for (String struct : STRUCTS) {
            if (name.startsWith(struct)) {
                String type = "uhd_" + struct.toLowerCase(Locale.ROOT) + "_t";
                String member = name.substring(struct.length() + 1).toLowerCase(Locale.ROOT);
                return member.equals("bytes") ? "sizeof(" + type + ")" : "offsetof(" + type + ", " + member + ")";
            }
        }
        return name;
    }
}
