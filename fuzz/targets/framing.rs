//! A stream gives the same frames however it is split, and no message makes a reader panic.

#![no_main]

use rxref_rpc::{Decoder, Frame, Framer, locations};

libfuzzer_sys::fuzz_target!(|stream: &[u8]| {
    let whole = frames(stream, usize::MAX);
    for size in [1, 2 + stream.len() % 61] {
        assert_eq!(frames(stream, size), whole);
    }

    let mut decoder = Decoder::new(true);
    decoder.push(format!("Content-Length: {}\r\n\r\n", stream.len()).as_bytes(), drop);
    decoder.push(stream, drop);
    decoder.push(stream, drop);
    decoder.finish(drop);
    locations::parse(stream);
});

fn frames(stream: &[u8], size: usize) -> Vec<Frame> {
    let (mut framer, mut frames) = (Framer::new(100), Vec::new());
    stream.chunks(size).for_each(|piece| framer.push(piece, &mut |frame| frames.push(frame)));
    framer.finish(&mut |frame| frames.push(frame));
    frames
}
