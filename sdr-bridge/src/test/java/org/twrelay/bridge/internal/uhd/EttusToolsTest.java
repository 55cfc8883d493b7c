package org.twrelay.bridge.internal.uhd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ettus's own programs, unchanged, against the virtual USRP. */
class EttusToolsTest {
    private static final String EXAMPLES = "/usr/libexec/uhd/examples/";

    @TempDir
    Path folder;

    @BeforeAll
    static void needsTheTools() {
        VirtualUsrp.assumeBuilt();
        assumeTrue(Files.exists(Path.of(EXAMPLES)) || Boolean.getBoolean("twrelay.complete"), "install uhd-host");
    }

    @Test
    void theProbeWalksTheWholeDevice() throws Exception {
        assertThat(VirtualUsrp.run(folder, "uhd_usrp_probe", "--args", VirtualUsrp.TYPE + ",channels=8"))
                .contains("RX Frontend: 7", "TX Frontend: 7", "Antennas: RX2, TX/RX")
                .doesNotContain("Exited device probe");
    }

    @Test
    void benchmarkRateStreamsBothWays() throws Exception {
        String args = VirtualUsrp.TYPE + ",channels=2,buffer_ms=60000";
        String output = VirtualUsrp.run(
                folder,
                EXAMPLES + "benchmark_rate",
                "--args",
                args,
                "--channels=0,1",
                "--rx_rate=1e6",
                "--tx_rate=1e6",
                "--duration=1");
        assertThat(output)
                .containsPattern("Num received samples: +[1-9]\\d{3,}")
                .containsPattern("Num transmitted samples: +[1-9]\\d{3,}")
                .containsPattern("Num dropped samples: +0");
    }

    @Test
    void rxSamplesToFileRecordsWhatIsPlayed() throws Exception {
        ByteBuffer tone = ByteBuffer.allocate(8)
                .order(ByteOrder.nativeOrder())
                .putFloat(0.3f)
                .putFloat(0.4f);
        Files.write(folder.resolve("tone"), tone.array());
        String args = VirtualUsrp.TYPE + ",channels=1,buffer_ms=60000,play=tone";
        VirtualUsrp.run(
                folder,
                EXAMPLES + "rx_samples_to_file",
                "--args",
                args,
                "--freq=1e9",
                "--type=float",
                "--nsamps=5000",
                "--setup=0");
        FloatBuffer samples = ByteBuffer.wrap(Files.readAllBytes(folder.resolve("usrp_samples.dat")))
                .order(ByteOrder.nativeOrder())
                .asFloatBuffer();
        assertThat(samples.remaining()).isEqualTo(10000);
        assertThat(Math.hypot(samples.get(9998), samples.get(9999))).isCloseTo(0.5, within(0.01));
    }
}
