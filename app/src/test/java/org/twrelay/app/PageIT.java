package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The live page and the report, in a real browser. */
class PageIT {
    /** How many of the page's charts have something drawn in a colour, rather than only their grey axes. */
    private static final String CHARTS_DRAWN = "[...document.querySelectorAll('canvas')].filter(c =>"
            + " c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some((v, j, d) =>"
            + " j % 4 == 0 && d[j + 3] > 128 && Math.max(v, d[j + 1], d[j + 2]) > 200)).length";

    @TempDir
    Path folder;

    @BeforeAll
    static void needsABrowser() {
        Cli.assumeInstalled(Browser.isInstalled(), "chromium and chromium-driver");
    }

    @Test
    void aReportDrawsEveryViewAndKeepsAFilesNameAsText() throws Exception {
        Path profile = Files.createDirectory(folder.resolve("<"))
                .resolve("script><img src=x onerror=document.write(1)>&\u00e9.toml");
        Files.copy(Cli.profile("sim-impaired"), profile);
        Path report = folder.resolve("report.html");
        JsonNode summary =
                Cli.run("run", profile, "--frames 60 --json --report", report).json();
        assertThat(summary.get("hot_path_bytes").asInt()).isZero();
        try (Browser browser = new Browser()) {
            browser.open(report.toUri());
            Launched.await(() -> browser.evaluate(CHARTS_DRAWN).equals("9"));
            assertThat(browser.text("title")).isEqualTo(profile.toString());
            assertThat(browser.text("frames-note")).isEqualTo(summary.get("frames_relayed") + " of 60");
            assertThat(browser.text("timeline")).contains("calibrating (1)");
            assertThat(browser.evaluate("document.images.length + performance.getEntriesByType('resource').length"))
                    .isEqualTo("0");
            assertThat(browser.complaints()).isEmpty();
        }
    }

    @Test
    void theLivePageFollowsTheRunWhileAnotherClientIsStuck() throws Exception {
        try (Launched relay = new Launched(Launched.command("run --http 0 --json --frames 10000000"));
                Browser browser = new Browser()) {
            URI page = relay.pageAddress();
            assertThat(page.getHost()).isEqualTo("127.0.0.1");
            try (Socket stuck = new Socket(InetAddress.getLoopbackAddress(), page.getPort())) {
                stuck.getOutputStream().write("GET / HTTP/1.1\r\nHo".getBytes(StandardCharsets.US_ASCII));
                browser.open(page);
                Launched.await(() ->
                        browser.evaluate("state.counters.frames_relayed > 100").equals("true"));
                String before = browser.text("frames-note");
                Launched.await(() -> !browser.text("frames-note").equals(before));
            }
            assertThat(browser.complaints()).isEmpty();
            assertThat(Browser.request("GET", page.resolve("/metrics"), "").body())
                    .containsPattern("(?m)^twrelay_frames_relayed_total [1-9]")
                    .containsPattern("twrelay_sinr_db\\{terminal=\"2\"} \\d")
                    .containsPattern("twrelay_goodput_bps\\{terminal=\"2\"} [1-9]")
                    .contains("twrelay_packet_error_rate{", "twrelay_bits_per_symbol{");
            assertThat(Browser.request("POST", page, "").statusCode()).isEqualTo(405);
            assertThat(Browser.request("GET", page.resolve("/page.js"), "").statusCode())
                    .isEqualTo(404);

            relay.process.toHandle().destroy();
            assertThat(relay.finish().json().get("hot_path_bytes").asInt()).isZero();
            Launched.await(() -> browser.text("status").contains("stopped"));
        }
    }
}
