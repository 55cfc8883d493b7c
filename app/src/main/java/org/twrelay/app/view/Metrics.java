package org.twrelay.app.view;

import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.twrelay.Counter;
import org.twrelay.Relay;
import org.twrelay.app.console.Table;

/** The counters and a few gauges, as Prometheus scrapes them. */
final class Metrics {
    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final PrometheusTextFormatWriter writer = PrometheusTextFormatWriter.create();

    Metrics(Relay relay, Monitor monitor) {
        for (Counter counter : Counter.values()) {
            CounterWithCallback.builder()
                    .name("twrelay_" + counter.label())
                    .help(counter.description())
                    .callback(scrape -> scrape.call((double) relay.counters().get(counter)))
                    .register(registry);
        }
        perLink("sinr_db", "the latest SINR: measured on the simulated testbed, otherwise designed", monitor::sinrDb);
        perLink(
                "designed_sinr_db",
                "the latest SINR in the relay's model",
                i -> relay.link(i).designed().latestDb());
        perLink(
                "expected_sinr_db",
                "the latest SINR that the relay expects from what it hears",
                i -> relay.link(i).expected().latestDb());
        perLink(
                "reported_sinr_db",
                "the latest SINR that the terminal reported",
                i -> relay.link(i).reported().latestDb());
        perLink(
                "expected_outage",
                "the share of the run's frames expected to be over 1 dB short",
                i -> relay.link(i).expected().outage());
        perLink(
                "outage",
                "the share of the run's reports that were over 1 dB short",
                i -> relay.link(i).reported().outage());
        perLink(
                "correction_db",
                "how far the closed loop has moved the link",
                i -> relay.link(i).correctionDb());
        if (!monitor.traffic().isEmpty()) {
            perLink(
                    "goodput_bps",
                    "the user's bits that have arrived whole, over the run's time",
                    i -> monitor.traffic().get(i).goodputBps());
            perLink(
                    "packet_error_rate",
                    "the share of the run's relayed packets that were lost",
                    i -> monitor.traffic().get(i).packetErrorRate());
            perLink(
                    "bits_per_symbol",
                    "the data bits in a symbol at the rate in use",
                    i -> monitor.traffic().get(i).latestBitsPerSymbol());
        }
        GaugeWithCallback.builder()
                .name("twrelay_power_dbfs")
                .help("the relay's latest transmit power")
                .callback(scrape -> scrape.call(monitor.powerDb()))
                .register(registry);
        GaugeWithCallback.builder()
                .name("twrelay_turnaround_seconds")
                .help("the time from a block being due to its answer reaching the radio, over the whole run")
                .labelNames("percentile")
                .callback(scrape -> {
                    Histogram turnaround = relay.turnaroundNs();
                    DoubleStream.of(50, 99, 99.99, 100)
                            .forEach(p -> scrape.call(turnaround.getValueAtPercentile(p) / 1e9, Table.brief(p)));
                })
                .register(registry);
    }

    String contentType() {
        return writer.getContentType();
    }

    String scrape() throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        writer.write(text, registry.scrape());
        return text.toString(StandardCharsets.UTF_8);
    }

    private void perLink(String name, String help, IntToDoubleFunction value) {
        GaugeWithCallback.builder()
                .name("twrelay_" + name)
                .help(help)
                .labelNames("terminal")
                .callback(scrape -> IntStream.range(0, 2)
                        .forEach(i -> scrape.call(value.applyAsDouble(i), Integer.toString(i + 1))))
                .register(registry);
    }
}
