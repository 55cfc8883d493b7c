package org.twrelay.app.sweep;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.title.TextTitle;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;
import org.twrelay.RelayException;

/** Draws a {@link Chart} as a PNG. */
public final class Plot {
    /** In pixels. Larger would print more sharply, and no longer fit a laptop's screen. */
    private static final int WIDTH = 1100;

    private static final int HEIGHT = 700;
    /** Okabe and Ito's colours, which stay apart for colour-blind readers. */
    private static final int[] COLOURS = {0x000000, 0x56B4E9, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00};

    private Plot() {}

    public static void write(Chart chart, Path file) throws IOException {
        System.setProperty("java.awt.headless", "true");
        try {
            ChartUtils.saveChartAsPNG(file.toFile(), draw(chart), WIDTH, HEIGHT);
        } catch (LinkageError | InternalError | RuntimeException e) {
            Files.deleteIfExists(file);
            throw new RelayException(
                    "the CSV is written, but Java cannot draw text here; install fontconfig, "
                            + "libharfbuzz0b and fonts-dejavu-core",
                    e);
        }
    }

    private static JFreeChart draw(Chart chart) {
        XYSeriesCollection data = new XYSeriesCollection();
        XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
        chart.series.forEach((name, rows) -> {
            List<double[]> drawable = rows.stream()
                    .filter(row -> Double.isFinite(row[1]) && (!chart.logY || row[1] > 0))
                    .toList();
            XYSeries line =
                    new XYSeries(name + (!drawable.isEmpty() ? "" : chart.logY ? " (none)" : " (mostly fails)"), false);
            drawable.forEach(row -> line.add(row[0], row[1]));
            int index = data.getSeriesCount();
            data.addSeries(line);
            // Several solvers often coincide, so each is drawn thinner, and on top of the one before.
            float[] dashes = index == 1 || index == 2 ? new float[] {12f / index, 7} : null;
            renderer.setSeriesPaint(index, new Color(COLOURS[index % COLOURS.length]));
            renderer.setSeriesStroke(
                    index,
                    new BasicStroke(index == 0 ? 4 : 2.2f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, dashes, 0));
        });
        XYPlot plot = new XYPlot(data, axis(chart.xLabel, chart.logX), axis(chart.yLabel, chart.logY), renderer);
        plot.setSeriesRenderingOrder(org.jfree.chart.plot.SeriesRenderingOrder.FORWARD);
        plot.setDomainGridlinePaint(Color.LIGHT_GRAY);
        plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
        JFreeChart drawn = new JFreeChart(chart.title, font(Font.BOLD, 22), plot, true);
        drawn.addSubtitle(new TextTitle(chart.conditions, font(Font.PLAIN, 15)));
        drawn.getLegend().setItemFont(font(Font.PLAIN, 16));
        drawn.getLegend().setItemLabelPadding(new RectangleInsets(2, 4, 2, 16));
        drawn.setBackgroundPaint(Color.WHITE);
        drawn.setPadding(new RectangleInsets(10, 10, 10, 20));
        return drawn;
    }

    private static ValueAxis axis(String label, boolean logarithmic) {
        ValueAxis axis;
        if (logarithmic) {
            LogAxis log = new LogAxis(label);
            log.setBase(label.equals("Antennas") ? 2 : 10);
            log.setTickUnit(new NumberTickUnit(1));
            log.setNumberFormatOverride(new DecimalFormat("0.######", DecimalFormatSymbols.getInstance(Locale.ROOT)));
            axis = log;
        } else {
            NumberAxis linear = new NumberAxis(label);
            linear.setAutoRangeIncludesZero(false);
            linear.setNumberFormatOverride(new DecimalFormat("0.###", DecimalFormatSymbols.getInstance(Locale.ROOT)));
            axis = linear;
        }
        axis.setLabelFont(font(Font.PLAIN, 17));
        axis.setTickLabelFont(font(Font.PLAIN, 15));
        axis.setTickLabelInsets(new RectangleInsets(10, 12, 10, 12));
        return axis;
    }

    private static Font font(int style, int size) {
        return new Font(Font.SANS_SERIF, style, size);
    }
}
