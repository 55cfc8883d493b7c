package org.twrelay.bridge.internal.iq;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.tukaani.xz.XZInputStream;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Container;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.Scratch;
import org.twrelay.bridge.internal.file.Slice;
import org.twrelay.bridge.internal.file.Zip;

/** Where a metadata file's neighbours are: a folder on disk, or one inside an archive. */
interface Folder {
    int MAX_XZ_MEMORY_KIB = 80 << 10;
    int MAX_ARCHIVE_HEADER_BYTES = 1 << 13;

    /** A file of this folder, by a name that the user gave or that follows from one. */
    Optional<Slice> find(String name) throws IOException;

    /** Whether a file that {@link #find} gave really lies here, rather than behind a link to elsewhere. */
    default boolean holds(Slice file, Slice metadata) throws IOException {
        return true;
    }

    /** A file that some metadata names. Metadata may come from anyone, so it must not lead out of its folder. */
    default Slice named(String name, Slice metadata) throws IOException {
        boolean bare = !name.matches("(?s).*[/\\\\\\x00].*|\\.{0,2}");
        Optional<Slice> file = bare ? find(name) : Optional.empty();
        if (!bare || (file.isPresent() && !holds(file.get(), metadata))) {
            throw new InputException(metadata.label() + " names '" + Messages.shorten(name) + "', which points outside"
                    + " its folder; put that file beside it, and name it without a path");
        }
        return file.orElseThrow(() -> new InputException(metadata.label() + " names '" + Messages.shorten(name)
                + "', which is missing; put that file beside it"));
    }

    /** The folder that a file is in. Each file found is added to {@code found}. */
    static Folder beside(Path neighbour, Set<Path> found) {
        return new Folder() {
            @Override
            public Optional<Slice> find(String name) throws IOException {
                Path file = neighbour.resolveSibling(name);
                if (!Files.isRegularFile(file)) {
                    return Optional.empty();
                }
                found.add(file);
                return Optional.of(Slice.of(file));
            }

            @Override
            public boolean holds(Slice file, Slice metadata) throws IOException {
                return Objects.equals(
                        file.file().toRealPath().getParent(),
                        metadata.file().toRealPath().getParent());
            }
        };
    }

    /** The regular files of a tar archive, which may be compressed, or of a zip archive. */
    static Map<String, Slice> unpacked(Slice archive) throws IOException {
        Container kind = Container.of(archive).orElse(Container.TAR);
        if (kind == Container.ZIP) {
            Map<String, Slice> members = new LinkedHashMap<>();
            long bytes = 0;
            for (Map.Entry<String, Zip.Member> member : Zip.members(archive).entrySet()) {
                Slice slice = member.getValue().slice();
                bytes += slice.length();
                Scratch.requireCredible((double) bytes, archive.length(), archive.label());
                members.put(member.getKey(), slice);
            }
            return members;
        } else if (kind != Container.GZIP && kind != Container.XZ) {
            return members(archive);
        }
        try (InputStream packed = new BufferedInputStream(Files.newInputStream(archive.file()))) {
            Slice plain = Scratch.unpack(
                    kind == Container.GZIP ? new GZIPInputStream(packed) : new XZInputStream(packed, MAX_XZ_MEMORY_KIB),
                    archive.length(),
                    archive.label());
            if (!Container.of(plain).equals(Optional.of(Container.TAR))) {
                throw kind.refusal(archive.label());
            }
            return members(plain);
        }
    }

    /** The regular files of a tar archive, by their names. Nothing is unpacked: each is read where it lies. */
    static Map<String, Slice> members(Slice archive) throws IOException {
        Map<String, Slice> members = new LinkedHashMap<>();
        long position = 0;
        for (int count = 0; position < archive.length(); count++) {
            byte[] headers = archive.read(position, MAX_ARCHIVE_HEADER_BYTES).array();
            TarArchiveEntry entry;
            try (TarArchiveInputStream tar = new TarArchiveInputStream(new ByteArrayInputStream(headers), "UTF-8")) {
                entry = tar.getNextEntry();
                position += tar.getBytesRead();
            } catch (IOException | RuntimeException e) {
                throw new InputException(
                        archive.label() + " is damaged at byte " + position + ", or is not a plain tar"
                                + " archive; if it is compressed, unpack it first",
                        e);
            }
            if (entry == null) {
                break;
            }
            String name = entry.getName().replaceFirst("^(\\./)+", "");
            if (name.startsWith("/") || Arrays.asList(name.split("/", -1)).contains("..")) {
                throw new InputException(archive.label() + " holds '" + Messages.shorten(name)
                        + "', which points outside" + " the archive; pack it again with plain names");
            }
            if (entry.getSize() > archive.length() - position || count == Zip.MAX_MEMBERS) {
                throw new InputException(archive.label() + " is cut short, or has more than " + Zip.MAX_MEMBERS
                        + " members; copy or pack it again");
            }
            if (entry.isFile() && !entry.isLink() && !entry.isSymbolicLink() && !entry.isSparse()) {
                String label = archive.label() + ":" + Messages.shorten(name);
                members.put(name, new Slice(archive.file(), position, entry.getSize(), label));
            }
            position += (entry.getSize() + 511) / 512 * 512;
        }
        return members;
    }
}
