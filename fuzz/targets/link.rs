//! What a host sends: any output at all, and any message in well-formed lines.
#![no_main]

use libfuzzer_sys::fuzz_target;
use rxref_core::text::FileHits;
use rxref_engine::query::lookup::Confirm;
use rxref_engine::query::{decode, files::Listed};
use rxref_engine::remote::Link;
use rxref_engine::remote::lines::{FROM_HOST, Writer};
use rxref_engine::search::Found;

fuzz_target!(|bytes: &[u8]| {
    let mut link = Link::default();
    let number = link.start(Confirm.into(), None, None).unwrap();
    link.feed(bytes);
    link.feed(Writer::new(FROM_HOST).write(bytes).as_bytes());
    if let Ok(mail) = link.mail(number) {
        while let Ok(Some(_)) = mail.question() {}
    }
    _ = (decode::<Listed>(bytes), decode::<Found<FileHits>>(bytes));
});
