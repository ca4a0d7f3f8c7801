//! `Codec` between a real client and server on loopback.

use std::time::Duration;

use dcbor_serde::{Codec, ErrorKind, Options, Value, dcbor, to_vec};
use futures_util::{FutureExt, SinkExt, StreamExt};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::Framed;

async fn connect(options: Options) -> (TcpStream, Framed<TcpStream, Codec<Value>>) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
    client.set_nodelay(true).unwrap();
    (client, Framed::new(listener.accept().await.unwrap().0, Codec::with_options(options)))
}

#[tokio::test]
async fn items_cut_at_every_byte_survive_cancelled_reads() {
    let (mut client, mut server) = connect(Options::new()).await;
    let item = dcbor!({"text": "é", 1: [1.5, u64::MAX, {}]});
    let bytes = to_vec(&item).unwrap();
    for cut in 1..bytes.len() {
        client.write_all(&bytes[..cut]).await.unwrap();
        while server.read_buffer().len() < cut {
            assert!(tokio::time::timeout(Duration::from_millis(1), server.next()).await.is_err());
        }
        client.write_all(&bytes[cut..]).await.unwrap();
        assert_eq!(server.next().await.unwrap().unwrap(), item);
        assert!(server.next().now_or_never().is_none());
    }
    assert_eq!(
        server.send(Value::Tag(2, Value::Null.into())).await.unwrap_err().kind(),
        ErrorKind::NonCanonicalBignum
    );
    server.send(item).await.unwrap();
    client.shutdown().await.unwrap();
    assert!(server.next().await.is_none());
    drop(server);
    let mut reply = Vec::new();
    client.read_to_end(&mut reply).await.unwrap();
    assert_eq!(reply, bytes);
}

#[tokio::test]
async fn a_peer_that_closes_inside_an_item() {
    let (mut client, mut server) = connect(Options::new()).await;
    client.write_all(&[0x01, 0x82, 0x01]).await.unwrap();
    drop(client);
    assert_eq!(server.next().await.unwrap().unwrap(), 1);
    let error = server.next().await.unwrap().unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::UnexpectedEof, Some(3)));
}

#[tokio::test]
async fn memory_stays_bounded_and_a_larger_claim_is_refused() {
    let (mut client, mut server) = connect(Options::new().max_len(1000)).await;
    for n in 0..2000 {
        let item = dcbor!([n, "x".repeat(900)]);
        client.write_all(&to_vec(&item).unwrap()).await.unwrap();
        assert_eq!(server.next().await.unwrap().unwrap(), item);
    }
    client.write_all(&[0x5a, 0xff, 0xff, 0xff, 0xff]).await.unwrap();
    assert_eq!(server.next().await.unwrap().unwrap_err().kind(), ErrorKind::LengthLimit);
    assert!(server.read_buffer().capacity() <= 16 << 10);
}
