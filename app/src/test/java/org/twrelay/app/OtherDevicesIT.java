package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Devices and modules that are not as they should be, through the launcher. */
class OtherDevicesIT {
    private static Path modules;

    @TempDir
    Path folder;

    @BeforeAll
    static void buildABareRadio(@TempDir Path built) throws Exception {
        Cli.assumeVirtualUsrp();
        Cli.assumeInstalled(
                Files.exists(Path.of("/usr/include/SoapySDR/Device.hpp")), "uhd-soapysdr and libsoapysdr-dev");
        modules = built;
        Process compiler = new ProcessBuilder(
                        "c++",
                        "-std=c++17",
                        "-Wall",
                        "-Wextra",
                        "-shared",
                        "-fPIC",
                        Cli.ROOT.resolve("app/src/test/cpp/bare_radio.cpp").toString(),
                        "-o",
                        built.resolve("libbare.so").toString(),
                        "-lSoapySDR")
                .inheritIO()
                .start();
        assertThat(compiler.waitFor()).isZero();
    }

    /** UHD and SoapySDR may search the network for anything but the virtual USRP, so this runs where there is none. */
    private static ProcessBuilder withoutNetwork(ProcessBuilder builder) throws Exception {
        assumeTrue(
                new ProcessBuilder("unshare", "-rn", "true").start().waitFor() == 0,
                "this host allows no network namespace");
        return builder.command(Stream.concat(Stream.of("unshare", "-rn"), builder.command().stream())
                .toList());
    }

    private static Cli onBareRadio(String command, String moreArgs) throws Exception {

        ProcessBuilder builder = Launched.command(
                command,
                Cli.profile("usrp-b210"),
                "--set usrp.subdev= --set usrp.hold_corrections=false --set usrp.frequency=1G --set usrp.rx_gain=0",
                "--set pipeline.warm_up_frames=0 --set usrp.args=type=soapy,driver=bare" + moreArgs);
        withoutNetwork(builder);

        builder.environment().put("SOAPY_SDR_PLUGIN_PATH", modules.toString());
        try (Launched launched = new Launched(builder)) {
            return launched.finish();
        }
    }

    @Test
    void aMissingSerialOrSensorIsAWarning() throws Exception {
        Cli run = onBareRadio("run --frames 20 --json --set usrp.clock_source=external", "");
        assertThat(run.json().get("frames").asInt()).isEqualTo(20);
        assertThat(run.err()).hasLineCount(2).contains("no serial number", "no sensor for its reference");
    }

    @ParameterizedTest
    @CsvSource({"run, none", "loopback --yes, none", "terminal --id 1, none", "run, stuck", "loopback --yes, stuck"})
    void samplesWithoutATimeEndTheCommandWithOneLine(String command, String stamps) throws Exception {
        Cli result = onBareRadio(command, ",stamps=" + stamps);
        result.failedWith(1, "needs a radio with timestamps");
        assertThat(result.err().lines().filter(line -> line.startsWith("twrelay:")))
                .hasSize(1);
    }

    private static Cli launch(ProcessBuilder builder, Path virtualModules) throws Exception {
        builder.environment().keySet().removeAll(List.of("UHD_MODULE_PATH", "UHD_LOG_CONSOLE_LEVEL"));
        builder.environment().put("TWRELAY_UHD_MODULES", virtualModules.toString());
        try (Launched launched = new Launched(builder)) {
            return launched.finish();
        }
    }

    @Test
    void uhdsWarningAboutAMissingImageIsShown() throws Exception {
        ProcessBuilder builder = Launched.command(
                "run", Cli.profile("virtual-air"), "--set usrp.args=type=twrelay_virtual,firmware=missing");
        launch(builder, Cli.ROOT.resolve("native/target/uhd-modules")).failedWith(1, "uhd_images_downloader");
    }

    @Test
    void aBrokenVirtualModuleIsLoadedOnlyWhenItIsAskedFor() throws Exception {
        Files.writeString(folder.resolve("libtwrelay_virtual.so"), "built for another UHD");
        // For the simulated testbed, doctor loads libuhd and looks for no device.
        assertThat(launch(withoutNetwork(Launched.command("doctor")), folder)
                        .succeeded()
                        .err())
                .isEmpty();
        launch(Launched.command("run", Cli.profile("usrp-virtual")), folder).failedWith(1, "build twrelay again");
    }
}
