package org.twrelay.app.sweep;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.block.RectangleConstraint;
import org.jfree.chart.plot.CombinedDomainXYPlot;
import org.jfree.chart.plot.SeriesRenderingOrder;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYErrorRenderer;
import org.jfree.chart.title.TextTitle;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.chart.util.ShapeUtils;
import org.jfree.data.Range;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;
import org.twrelay.RelayException;
import org.twrelay.bridge.internal.file.Outputs;
import org.w3c.dom.Element;

/** Draws a {@link Graph} as a PNG and as an SVG. */
public final class Plot {
    /** With headings, in pixels. Larger would no longer fit a laptop's screen. */
    private static final Rectangle SCREEN = new Rectangle(1100, 700);

    /** In a column of 3.5 inches, the letters on a drawing this wide are 8 points high. */
    private static final int PAPER_WIDTH = 504;

    private static final int FONT_SIZE = 16;

    /** That makes 720 dots an inch there, over the 600 that journals ask of line art. */
    private static final int PAPER_PIXELS_PER_UNIT = 5;

    /** Okabe and Ito's colours, which stay apart for colour-blind readers. */
    private static final int[] COLOURS = {0x000000, 0xD55E00, 0x0072B2, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9};

    /** Markers are hollow and lines are broken, so that curves can be told apart in grey, and where they coincide. */
    private static final List<Shape> MARKERS = List.of(
            new Ellipse2D.Float(-4.5f, -4.5f, 9, 9),
            new Rectangle2D.Float(-4, -4, 8, 8),
            ShapeUtils.createUpTriangle(4.5f),
            ShapeUtils.createDiamond(5.5f),
            ShapeUtils.createDownTriangle(4.5f));

    private static final float[][] DASHES = {{}, {8, 4}, {2, 3}, {9, 3, 2, 3}};

    private Plot() {}

    public static void write(Graph graph, Path png, Path svg) throws IOException {
        System.setProperty("java.awt.headless", "true");
        BufferedImage image;
        String drawing;
        try {
            JFreeChart chart = draw(graph);
            boolean paper = graph.headings().isEmpty();
            Rectangle size = paper ? paperSize(graph, chart) : SCREEN;
            int scale = paper ? PAPER_PIXELS_PER_UNIT : 1;
            image = new BufferedImage(scale * size.width, scale * size.height, BufferedImage.TYPE_INT_RGB);
            Graphics2D pixels = image.createGraphics();
            pixels.scale(scale, scale);
            chart.draw(pixels, size);
            drawing = toSvg(chart, size);
        } catch (LinkageError | InternalError | RuntimeException | ParserConfigurationException e) {
            throw new RelayException(
                    "the CSV is written, but Java cannot draw text here; install fontconfig, "
                            + "libharfbuzz0b and fonts-dejavu-core",
                    e);
        }
        Outputs.replace(png, partial -> Files.write(partial, ChartUtils.encodeAsPNG(image)));
        Outputs.replace(svg, partial -> Files.writeString(partial, drawing));
    }

    /** The panels keep their height however many rows the legend takes. */
    private static Rectangle paperSize(Graph graph, JFreeChart chart) {
        Graphics2D measuring = new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics();
        RectangleConstraint room =
                new RectangleConstraint(new Range(0, PAPER_WIDTH - 8), new Range(0, Short.MAX_VALUE));
        double legend = chart.getLegend() == null ? 0 : chart.getLegend().arrange(measuring, room).height;
        return new Rectangle(PAPER_WIDTH, 220 + 120 * graph.panels().size() + (int) legend);
    }

    private static String toSvg(JFreeChart chart, Rectangle size) throws IOException, ParserConfigurationException {
        SVGGeneratorContext context = SVGGeneratorContext.createDefault(
                DocumentBuilderFactory.newInstance().newDocumentBuilder().newDocument());
        context.setPrecision(2);
        SVGGraphics2D shapes = new SVGGraphics2D(context, false);
        shapes.setSVGCanvasSize(size.getSize());
        chart.draw(shapes, size);
        Element root = shapes.getRoot();
        root.setAttribute("viewBox", "0 0 " + size.width + " " + size.height);
        StringWriter text = new StringWriter();
        shapes.stream(root, text, false, true);
        return text.toString();
    }

    private static JFreeChart draw(Graph graph) {
        double[] xs = points(graph.panels().get(0)).stream()
                .mapToDouble(Graph.Point::x)
                .toArray();
        Scale x = styled(new Scale(graph.x(), xs, new double[0], true));
        CombinedDomainXYPlot stack = new CombinedDomainXYPlot(x);
        stack.setGap(FONT_SIZE / 2.0);
        for (Graph.Panel panel : graph.panels()) {
            boolean main = stack.getSubplots().isEmpty();
            stack.add(draw(panel, x, graph.x().categories().isEmpty(), main), main ? 7 : 3);
        }
        boolean named = graph.panels().get(0).curves().keySet().stream().anyMatch(name -> !name.isEmpty());
        JFreeChart chart = new JFreeChart(null, null, stack, named);
        if (!graph.headings().isEmpty()) {
            chart.setTitle(new TextTitle(graph.headings().get(0), font().deriveFont(Font.BOLD, 22)));
            chart.addSubtitle(new TextTitle(graph.headings().get(1), font()));
        }
        if (named) {
            chart.getLegend().setItemFont(font());
            chart.getLegend().setItemLabelPadding(new RectangleInsets(2, 4, 2, 14));
        }
        chart.setBackgroundPaint(Color.WHITE);
        chart.setPadding(new RectangleInsets(4, 0, 0, 8));
        chart.getRenderingHints().put(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
        return chart;
    }

    private static XYPlot draw(Graph.Panel panel, Scale x, boolean joined, boolean main) {
        List<Graph.Point> points = points(panel);
        Scale y = styled(new Scale(
                panel.y(),
                points.stream().mapToDouble(Graph.Point::y).toArray(),
                points.stream()
                        .flatMapToDouble(point -> DoubleStream.of(point.low(), point.high()))
                        .toArray(),
                false));
        YIntervalSeriesCollection data = new YIntervalSeriesCollection();
        XYErrorRenderer renderer = new XYErrorRenderer();
        renderer.setDefaultLinesVisible(joined);
        renderer.setDefaultShapesFilled(false);
        renderer.setDefaultSeriesVisibleInLegend(main);
        renderer.setDrawXError(false);
        renderer.setDrawSeriesLineAsPath(true);
        renderer.setCapLength(6);
        renderer.setErrorStroke(new BasicStroke(0.8f));
        renderer.setDefaultOutlineStroke(new BasicStroke(1.4f));
        renderer.setLegendLine(new Line2D.Float(-16, 0, 16, 0));
        for (Map.Entry<String, List<Graph.Point>> curve : panel.curves().entrySet()) {
            int index = data.getSeriesCount();
            // Side by side within a category, so that their intervals do not hide each other.
            double shift = joined ? 0 : 0.6 * ((index + 0.5) / panel.curves().size() - 0.5);
            YIntervalSeries series = new YIntervalSeries(curve.getKey(), false, true);
            for (Graph.Point point : curve.getValue()) {
                series.add(
                        x.place(point.x()) + shift,
                        y.place(point.y()),
                        y.placeOfEnd(point.low()),
                        y.placeOfEnd(point.high()));
            }
            data.addSeries(series);
            float[] dashes = index % DASHES.length == 0 ? null : DASHES[index % DASHES.length];
            renderer.setSeriesPaint(index, new Color(COLOURS[index % COLOURS.length]));
            renderer.setSeriesShape(index, MARKERS.get(index % MARKERS.size()));
            renderer.setSeriesStroke(
                    index, new BasicStroke(1.8f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, dashes, 0));
        }
        XYPlot plot = new XYPlot(data, null, y, renderer);
        plot.setSeriesRenderingOrder(SeriesRenderingOrder.FORWARD);
        BasicStroke hairline = new BasicStroke(0.6f);
        plot.setDomainGridlinesVisible(joined);
        plot.setDomainGridlineStroke(hairline);
        plot.setRangeGridlineStroke(hairline);
        plot.setRangeMinorGridlineStroke(hairline);
        plot.setDomainGridlinePaint(Color.LIGHT_GRAY);
        plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
        plot.setRangeMinorGridlinePaint(new Color(0xE8E8E8));
        plot.setRangeMinorGridlinesVisible(true);
        plot.setOutlinePaint(Color.BLACK);
        plot.setOutlineStroke(new BasicStroke(1));
        return plot;
    }

    private static List<Graph.Point> points(Graph.Panel panel) {
        return panel.curves().values().stream().flatMap(Collection::stream).toList();
    }

    private static Scale styled(Scale axis) {
        axis.setLabelFont(font());
        axis.setTickLabelFont(font());
        axis.setTickLabelInsets(new RectangleInsets(4, 4, 2, 6));
        axis.setAxisLineVisible(false);
        axis.setTickMarkPaint(Color.BLACK);
        return axis;
    }

    private static Font font() {
        return new Font(Font.SANS_SERIF, Font.PLAIN, FONT_SIZE);
    }
}
