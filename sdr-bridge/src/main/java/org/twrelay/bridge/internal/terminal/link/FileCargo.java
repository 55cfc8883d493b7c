package org.twrelay.bridge.internal.terminal.link;

import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Swaps files as messages. Each side first makes its offer, which says how much of the other's file it has from before,
 * then sends its own file from where the partner lacks it, and repeats the offer when all is through.
 */
final class FileCargo implements Cargo {
    /** A choice: about a datagram's worth, so that a message's seven bytes of overhead are under 1%. */
    private static final int BLOCKS_PER_MESSAGE = 26;

    private final FileSwap files;
    private boolean offered;
    private boolean saidFinished;
    private boolean partnerOffered;
    private int nextBlock;

    FileCargo(FileSwap files) {
        this.files = files;
    }

    @Override
    public Optional<Message> next() {
        if (!offered || (files.isThrough() && !saidFinished)) {
            offered = true;
            saidFinished = files.isThrough();
            return Optional.of(new Message(FILE_OFFER, files.control().slice(0, Packet.BITMAP)));
        }
        int blocks = Math.min(BLOCKS_PER_MESSAGE, files.blocksToSend() - nextBlock);
        if (blocks <= 0) {
            return Optional.empty();
        }
        ByteBuffer content = ByteBuffer.allocate(Packet.CONTENT + blocks * Packet.DATA_BYTES);
        files.read(nextBlock, content.putInt(nextBlock));
        nextBlock += blocks;
        return Optional.of(new Message(FILE_BLOCKS, content.clear()));
    }

    @Override
    public void take(Message message) {
        ByteBuffer content = message.content();
        if (message.kind() == FILE_OFFER && content.limit() >= Packet.BITMAP) {
            files.takeOffer(content);
            if (!partnerOffered) {
                partnerOffered = true;
                nextBlock = files.takeFirstLacking(content);
            }
        }
        for (int j = 0; j < blocksIn(message); j++) {
            files.take(content.getInt(0) + j, content.slice(Packet.CONTENT + j * Packet.DATA_BYTES, Packet.DATA_BYTES));
        }
    }

    @Override
    public void acknowledged(Message message) {
        if (blocksIn(message) > 0) {
            int first = message.content().getInt(0);
            files.acknowledged.set(first, first + blocksIn(message));
        }
    }

    @Override
    public void partnerStarted(int abandoned) {
        offered = false;
        saidFinished = false;
        partnerOffered = false;
        files.forgetPartner();
    }

    @Override
    public void frameFilled() {
        files.countFrame();
    }

    private static int blocksIn(Message message) {
        return message.kind() == FILE_BLOCKS ? (message.content().limit() - Packet.CONTENT) / Packet.DATA_BYTES : 0;
    }
}
