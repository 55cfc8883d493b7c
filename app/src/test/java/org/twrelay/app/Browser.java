package org.twrelay.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.twrelay.bridge.internal.file.Json;

/** Headless Chromium, through the few WebDriver calls that the tests need. It can reach nothing but loopback. */
final class Browser implements AutoCloseable {
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    private final Process driver = new ProcessBuilder("chromedriver", "--port=0")
            .redirectErrorStream(true)
            .start();
    private String session;

    Browser() throws IOException, InterruptedException {
        Pattern started = Pattern.compile(".*started successfully on port (\\d+).*");
        Matcher port = driver.inputReader()
                .lines()
                .map(started::matcher)
                .filter(Matcher::matches)
                .findFirst()
                .orElseThrow();
        session = "http://127.0.0.1:" + port.group(1) + "/session";
        ObjectNode request = Json.object();
        ObjectNode wanted = request.putObject("capabilities").putObject("alwaysMatch");
        wanted.putObject("goog:loggingPrefs").put("browser", "WARNING");
        ArrayNode args = wanted.putObject("goog:chromeOptions").putArray("args");
        Stream.of(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync")
                .forEach(args::add);
        args.add("--window-size=1600,1000").add("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            args.add("--no-sandbox");
        }
        session += "/" + post("", request).get("sessionId").asText();
    }

    static boolean isInstalled() {
        return Stream.of(System.getenv("PATH").split(":"))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, "chromedriver")));
    }

    static HttpResponse<String> request(String method, URI address, String body)
            throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(address)
                .version(HttpClient.Version.HTTP_1_1)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
    }

    void open(URI address) throws IOException, InterruptedException {
        post("/url", Json.object().put("url", address.toString()));
    }

    String evaluate(String expression) throws IOException, InterruptedException {
        ObjectNode script = Json.object().put("script", "return String(" + expression + ")");
        script.putArray("args");
        return post("/execute/sync", script).asText();
    }

    String text(String id) throws IOException, InterruptedException {
        return evaluate("document.getElementById('" + id + "').textContent");
    }

    /** The console's warnings and errors, which include every request that failed. */
    List<String> complaints() throws IOException, InterruptedException {
        return post("/se/log", Json.object().put("type", "browser")).findValuesAsText("message");
    }

    @Override
    public void close() {
        driver.descendants().forEach(ProcessHandle::destroy);
        driver.destroy();
    }

    private JsonNode post(String path, JsonNode body) throws IOException, InterruptedException {
        HttpResponse<String> response = request("POST", URI.create(session + path), body.toString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return Cli.parse(response.body()).get("value");
    }
}
