package org.twrelay.app.text;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Messages;

/** A socket's address as a user types it: {@code [HOST:]PORT}, on loopback unless a host is named. */
public final class Addresses {
    private static final Pattern ADDRESS = Pattern.compile("(?:\\[?([^\\[\\]]*?)]?:)?(\\d{1,5})");

    private Addresses() {}

    /** The least port is 0 where the system may choose one. */
    public static InetSocketAddress parse(String flag, String text, int leastPort) {
        Matcher parts = ADDRESS.matcher(text.strip());
        int port = parts.matches() ? Integer.parseInt(parts.group(2)) : -1;
        if (port < leastPort || port > 65_535) {
            throw new InputException(
                    flag + ": '" + Messages.shorten(text) + "' is not a port; give one such as 8080, or HOST:8080");
        }
        String host = parts.group(1);
        try {
            return new InetSocketAddress(
                    host == null || host.isEmpty()
                            ? InetAddress.getLoopbackAddress()
                            : InetAddress.getAllByName(host)[0],
                    port);
        } catch (UnknownHostException e) {
            throw new InputException(
                    flag + ": the host '" + Messages.shorten(text)
                            + "' is not known; check its name, or give its address",
                    e);
        }
    }
}
