//! What a host sends: any output at all, and any message in well-formed lines.
#![no_main]

use libfuzzer_sys::fuzz_target;
use rxref::query::lookup::Confirm;
use rxref::query::{decode, files::Listed};
use rxref::remote::Link;
use rxref::remote::lines::{FROM_HOST, Writer};
use rxref::search::Found;
use rxref::text::FileHits;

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
