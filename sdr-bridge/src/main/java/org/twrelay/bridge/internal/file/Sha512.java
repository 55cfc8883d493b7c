package org.twrelay.bridge.internal.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The hash that SigMF uses. */
public final class Sha512 {
    private Sha512() {}

    /** Of a stretch of a file, in lower-case hexadecimal. */
    public static String of(Path file, long offset, long length) throws IOException {
        try (FileChannel channel = FileChannel.open(file).position(offset)) {
            MessageDigest digest = MessageDigest.getInstance("SHA-512");
            ByteBuffer chunk = ByteBuffer.allocate(1 << 18);
            long left = length;
            while (left > 0 && channel.read(chunk.clear().limit((int) Math.min(chunk.capacity(), left))) > 0) {
                left -= chunk.position();
                digest.update(chunk.flip());
            }
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-512", e);
        }
    }
}
