package org.twrelay.app.view;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.twrelay.InputException;
import org.twrelay.Relay;
import org.twrelay.app.text.Addresses;
import org.twrelay.bridge.internal.file.Messages;

/** Serves the page, its state and the metrics. It takes no input but a path, and changes nothing. */
final class WebServer implements AutoCloseable {
    /** Each holds a thread. This serves a classroom, and bounds what a stray client can take. */
    private static final int MOST_CLIENTS = 64;

    private static final String CLIENT_PATIENCE_SECONDS = "10";
    private static final String POLICY =
            "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
                    + "connect-src 'self'";

    private final HttpServer server;
    /** A client that is stuck holds one thread until its time is up, and one beyond the last thread is turned away. */
    private final ExecutorService clients =
            new ThreadPoolExecutor(0, MOST_CLIENTS, 30, TimeUnit.SECONDS, new SynchronousQueue<>());

    /** Takes the port at once, and answers from {@link #start} on. */
    WebServer(String address) {
        InetSocketAddress bound = Addresses.parse("--http", address, 0);
        System.setProperty("sun.net.httpserver.maxReqTime", CLIENT_PATIENCE_SECONDS);
        System.setProperty("sun.net.httpserver.maxRspTime", CLIENT_PATIENCE_SECONDS);
        try {
            server = HttpServer.create(bound, 0);
        } catch (IOException e) {
            throw new InputException(
                    "--http: cannot listen on " + address + ": " + Messages.reason(e) + "; choose another port", e);
        }
    }

    /** Returns the page's address. */
    String start(Relay relay, Monitor monitor) {
        Metrics metrics = new Metrics(relay, monitor);
        server.createContext("/", exchange -> {
            try (exchange) {
                answer(exchange, monitor, metrics);
            }
        });
        server.setExecutor(clients);
        server.start();
        String host = server.getAddress().getAddress().getHostAddress();
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":"
                + server.getAddress().getPort() + "/";
    }

    @Override
    public void close() {
        server.stop(0);
        clients.shutdownNow();
    }

    private static void answer(HttpExchange exchange, Monitor monitor, Metrics metrics) throws IOException {
        if (!Set.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
            exchange.getResponseHeaders().set("Allow", "GET, HEAD");
            send(exchange, 405, "text/plain", "This server is read-only.\n");
            return;
        }
        switch (exchange.getRequestURI().getPath()) {
            case "/" -> send(exchange, 200, "text/html; charset=utf-8", Page.with(monitor.toJson(true), true));
            case "/state.json" ->
                send(exchange, 200, "application/json", monitor.toJson(true).toString());
            case "/metrics" -> send(exchange, 200, metrics.contentType(), metrics.scrape());
            default -> send(exchange, 404, "text/plain", "There is /, /state.json and /metrics.\n");
        }
    }

    private static void send(HttpExchange exchange, int status, String type, String body) throws IOException {
        byte[] bytes = body.getBytes(StandardCharsets.UTF_8);
        boolean headOnly = exchange.getRequestMethod().equals("HEAD");
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.getResponseHeaders().set("Cache-Control", "no-store");
        exchange.getResponseHeaders().set("Content-Security-Policy", POLICY);
        exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
        exchange.sendResponseHeaders(status, headOnly ? -1 : bytes.length);
        if (!headOnly) {
            exchange.getResponseBody().write(bytes);
        }
    }
}
