"""Serves two antennas' interleaved samples from REP sinks, and saves what two REQ sources get, by GNU Radio alone.

Usage: play_and_record.py FIRST-PORT INPUT OUTPUT SAMPLES
"""
import sys

from gnuradio import blocks, gr, zeromq

port, played, saved, samples = int(sys.argv[1]), sys.argv[2], sys.argv[3], int(sys.argv[4])
graph = gr.top_block()
size = gr.sizeof_gr_complex
split, join = blocks.deinterleave(size), blocks.interleave(size)
# A REP sink that runs out closes its socket, and may drop its last message with it.
graph.connect(blocks.file_source(size, played, repeat=True), split)
for antenna in (0, 1):
    graph.connect((split, antenna), zeromq.rep_sink(size, 1, f"tcp://127.0.0.1:{port + antenna}"))
    graph.connect(zeromq.req_source(size, 1, f"tcp://127.0.0.1:{port + 10 + antenna}"), (join, antenna))
sink = blocks.file_sink(size, saved)
sink.set_unbuffered(True)
graph.connect(join, blocks.head(size, 2 * samples), sink)
graph.run()
