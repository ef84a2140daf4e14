//! A JSON-RPC server for tests and benchmarks, that plays back what it is told to.
//!
//! Usage: `scripted-server DIR [PORT]`.  With a port it serves one local connection, and first
//! prints the port, which may have been 0.
//!
//! A message with the method `a/b` plays the file `DIR/a.b`.  Without such a file, a request gets
//! its own parameters for a result.  If `DIR/received` exists, each message is appended to it.
//!
//! A file is a series of steps, each a line `VERB LENGTH` and then that many bytes.  It needs only
//! the standard library, so that it shares no fault with what it tests.

use std::fs::{self, OpenOptions};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::net::TcpListener;
use std::path::Path;
use std::time::Duration;
use std::{env, process, thread};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let dir = env::args_os().nth(1).ok_or("Usage: scripted-server DIR [PORT]")?;
    let Some(port) = env::args().nth(2) else {
        // Unlike `stdout` itself, this does not look for lines.
        #[cfg(unix)]
        let output = fs::File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?);
        #[cfg(not(unix))]
        let output = io::stdout();
        return serve(dir.as_ref(), io::stdin().lock(), output);
    };
    let listener = TcpListener::bind(("127.0.0.1", port.parse()?))?;
    println!("{}", listener.local_addr()?.port());
    let (stream, _) = listener.accept()?;
    stream.set_nodelay(true)?;
    serve(dir.as_ref(), BufReader::new(&stream), &stream)
}

fn serve(dir: &Path, mut input: impl BufRead, output: impl Write) -> Result<()> {
    let mut output = BufWriter::new(output);
    let mut received = OpenOptions::new().append(true).open(dir.join("received")).ok();
    let mut message = String::from(r#"{"method":"start"}"#);
    loop {
        // Emacs writes the parameters last, and no white space.
        let (head, params) = message.split_once(r#","params":"#).unwrap_or((&message, "null}"));
        let member = |key| head.split_once(key)?.1.split([',', '"', '}']).next();
        let (id, method) = (member(r#""id":"#), member(r#""method":""#));
        match (method.map(|method| fs::read(dir.join(method.replace('/', ".")))), id) {
            (Some(Ok(script)), _) => play(&script, id.unwrap_or("null"), &mut output)?,
            (Some(Err(_)), Some(id)) => {
                let head = format!(r#"{{"jsonrpc":"2.0","id":{id},"result":"#);
                frame(&[head.as_bytes(), params.as_bytes()], &mut output)?;
            }
            _ => {}
        }
        output.flush()?;

        let mut header = String::new();
        if input.read_line(&mut header)? == 0 {
            return Ok(());
        }
        let length = header.strip_prefix("Content-Length: ").ok_or("No header")?;
        let mut body = vec![0; length.trim().parse()?];
        input.read_line(&mut header)?;
        input.read_exact(&mut body)?;
        message = String::from_utf8(body)?;
        if let Some(file) = &mut received {
            file.write_all(format!("{message}\n").as_bytes())?;
        }
    }
}

fn play(mut script: &[u8], id: &str, output: &mut impl Write) -> Result<()> {
    while !script.is_empty() {
        let mut line = String::new();
        script.read_line(&mut line)?;
        let (verb, length) = line.trim().split_once(' ').ok_or("No step")?;
        let bytes = script.split_off(..length.parse()?).ok_or("A short step")?;
        if !matches!(verb, "frame" | "raw") {
            output.flush()?;
        }
        match verb {
            // `$ID` near the start stands for the id of the request.
            "frame" => match bytes.windows(3).take(64).position(|it| it == b"$ID") {
                Some(at) => frame(&[&bytes[..at], id.as_bytes(), &bytes[at + 3..]], output)?,
                None => frame(&[bytes], output)?,
            },
            "raw" => output.write_all(bytes)?,
            "drip" => {
                for byte in bytes {
                    output.write_all(&[*byte]).and_then(|()| output.flush())?;
                    thread::sleep(Duration::from_micros(300));
                }
            }
            "stderr" => io::stderr().write_all(bytes)?,
            "sleep" => thread::sleep(Duration::from_secs_f64(str::from_utf8(bytes)?.parse()?)),
            "exit" => process::exit(str::from_utf8(bytes)?.parse()?),
            _ => return Err(format!("No such step: {verb}").into()),
        }
    }
    Ok(())
}

fn frame(parts: &[&[u8]], output: &mut impl Write) -> io::Result<()> {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    write!(output, "Content-Length: {length}\r\n\r\n")?;
    parts.iter().try_for_each(|part| output.write_all(part))
}
