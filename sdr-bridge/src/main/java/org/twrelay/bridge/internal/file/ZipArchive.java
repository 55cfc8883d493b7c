package org.twrelay.bridge.internal.file;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A zip archive. A stored member is read where it lies, and any other is unpacked when it is asked for. */
public final class ZipArchive {
    /** An array of 64 antennas needs 129. The limit bounds the time spent on a damaged archive. */
    public static final int MAX_MEMBERS = 10_000;

    /** A file in it, as its bytes lie there. */
    public record Member(FileSlice packed, boolean stored) {
        public ByteBuffer start(int count) throws IOException {
            if (stored) {
                return packed.read(0, count);
            }
            try (InputStream in = inflated()) {
                return ByteBuffer.wrap(in.readNBytes(count));
            }
        }

        public FileSlice slice() throws IOException {
            return stored ? packed : TempFiles.unpack(inflated(), packed.length(), packed.label());
        }

        private InputStream inflated() throws IOException {
            return new InflaterInputStream(
                    Channels.newInputStream(FileChannel.open(packed.file()).position(packed.offset())),
                    new Inflater(true),
                    1 << 16);
        }
    }

    private ZipArchive() {}

    public static Map<String, Member> members(FileSlice archive) throws IOException {
        Map<String, Member> members = new LinkedHashMap<>();
        try (ZipFile zip = ZipFile.builder().setPath(archive.file()).get()) {
            for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
                if (members.size() == MAX_MEMBERS
                        || entry.getDataOffset() < 0
                        || entry.getCompressedSize() < 0
                        || entry.getCompressedSize() > archive.length() - entry.getDataOffset()) {
                    throw new ZipException("a member lies outside it");
                }
                FileSlice packed = new FileSlice(
                        archive.file(),
                        entry.getDataOffset(),
                        entry.getCompressedSize(),
                        archive.label() + ":" + Messages.shorten(entry.getName()));
                members.put(entry.getName(), new Member(packed, entry.getMethod() == ZipEntry.STORED));
            }
        } catch (IOException | RuntimeException e) {
            throw archive.damaged(e);
        }
        return members;
    }
}
