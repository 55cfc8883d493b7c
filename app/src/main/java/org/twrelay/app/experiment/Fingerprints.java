package org.twrelay.app.experiment;

import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.twrelay.Relay;
import org.twrelay.RelayException;
import org.twrelay.app.text.ProblemFile;
import org.twrelay.bridge.SimulatedTestbed;
import org.twrelay.bridge.internal.file.Messages;

/** SHA-256 hashes of what a run depends on, which are the same on any host. Any thread may check them once taken. */
final class Fingerprints {
    /** Sixty-four bits tell a few thousand things apart, and are short enough for a folder's name. */
    private static final int DIGITS = 16;

    private record Seen(String hash, long modified, long bytes) {}

    private final Map<Path, Seen> files = new HashMap<>();

    static String of(String text) {
        return DigestUtils.sha256Hex(text).substring(0, DIGITS);
    }

    /** Of the relay's and the simulator's classes, which a researcher may edit with no new version number. */
    static String ofBuild() {
        MessageDigest digest = DigestUtils.getSha256Digest();
        try {
            for (Class<?> member : List.of(Relay.class, SimulatedTestbed.class)) {
                Path source = Path.of(member.getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI());
                try (FileSystem jar = Files.isDirectory(source) ? null : FileSystems.newFileSystem(source);
                        Stream<Path> all = Files.walk(jar == null ? source : jar.getPath("/"))) {
                    for (Path file : all.filter(name -> name.toString().endsWith(".class"))
                            .sorted()
                            .toList()) {
                        digest.update(Files.readAllBytes(file));
                    }
                }
            }
        } catch (IOException | URISyntaxException e) {
            throw new RelayException("cannot read twrelay's own classes; unpack or build it again", e);
        }
        return HexFormat.of().formatHex(digest.digest()).substring(0, DIGITS);
    }

    /** Of a file's content. As {@code FILE:NAME}, the name of the array in it counts too. */
    String of(Path name) {
        Path file = ProblemFile.withoutVariable(name);
        return files.computeIfAbsent(file, Fingerprints::read).hash()
                + name.toString().substring(file.toString().length());
    }

    /** Each run reads its files anew, so one that is edited meanwhile must end the experiment. */
    void requireUnchanged() {
        files.forEach((file, seen) -> {
            boolean touched = file.toFile().lastModified() != seen.modified()
                    || file.toFile().length() != seen.bytes();
            if (touched && !read(file).hash().equals(seen.hash())) {
                throw new RelayException(file + " changed while the experiment ran; put it back to go on, or give "
                        + "--force to start again");
            }
        });
    }

    private static Seen read(Path file) {
        long modified = file.toFile().lastModified();
        long bytes = file.toFile().length();
        try (InputStream in = Files.newInputStream(file)) {
            return new Seen(DigestUtils.sha256Hex(in).substring(0, DIGITS), modified, bytes);
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
    }
}
