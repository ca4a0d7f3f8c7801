//! Requests and replies over TCP: a server and its client, both in this process.

use dcbor_serde::{Codec, Options, Result};
use futures_util::{SinkExt, StreamExt};
use serde::{Deserialize, Serialize};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::Framed;

#[derive(Debug, Serialize, Deserialize)]
enum Request {
    Sum(Vec<f64>),
    Shout(String),
}

#[derive(Debug, Serialize, Deserialize)]
enum Reply {
    Number(f64),
    Text(String),
}

async fn serve(socket: TcpStream) -> Result<()> {
    // A peer that announces a larger item is refused before it has sent it.
    let codec = Codec::<Request, Reply>::with_options(Options::new().max_len(64 << 10));
    let mut peer = Framed::new(socket, codec);
    while let Some(request) = peer.next().await {
        let reply = match request? {
            Request::Sum(numbers) => Reply::Number(numbers.iter().sum()),
            Request::Shout(text) => Reply::Text(text.to_uppercase()),
        };
        peer.send(reply).await?;
    }
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    tokio::spawn(async move {
        while let Ok((socket, peer)) = listener.accept().await {
            tokio::spawn(async move {
                serve(socket).await.inspect_err(|error| eprintln!("{peer}: {error}"))
            });
        }
    });

    let mut server =
        Framed::new(TcpStream::connect(address).await?, Codec::<Reply, Request>::new());
    for request in [Request::Sum(vec![1.5, 2.5]), Request::Shout("hello".into())] {
        print!("{request:?} -> ");
        server.send(request).await?;
        println!("{:?}", server.next().await.transpose()?);
    }
    Ok(())
}
