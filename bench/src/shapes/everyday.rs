//! Types and text as applications have them, with no thought for what suits the format.

use std::collections::HashMap;

use fastrand::Rng;

use super::Sweep;
use super::data::{FRENCH, HINDI, JAPANESE, RUSSIAN, list, texts, word};
use crate::records;

/// Declares a struct whose fields are all left out when they are `None`.
macro_rules! sparse {
    ($name:ident, $make:ident: $($field:ident)*) => {
        records! {
            struct $name { $(#[serde(default, skip_serializing_if = "Option::is_none")] $field: Option<u32>,)* }
        }

        fn $make(r: &mut Rng) -> $name {
            $name { $($field: (r.u8(..8) == 0).then(|| r.u32(..9999)),)* }
        }
    };
}

sparse!(Filter, filter: status owner label created_after created_before limit offset sort_by
    project milestone assignee priority);
sparse!(Patch, patch: name title description owner group mode size created_at updated_at deleted_at
    parent colour icon width height depth weight price currency tax discount stock supplier barcode
    category rating reviews language region timezone latitude longitude altitude floor room desk
    phone email website notes);

records! {
    struct OrderLine {
        order_line_id: u64, order_line_state: u8, order_line_price: u32, order_line_count: u16,
        order_line_sku: String, order_line_tax: u16, order_line_discount: u16, order_line_shipping: u32,
    }
    struct Ping { sequence: u32, id: u64 }
    struct Request { method: String, id: u64, params: Vec<i64>, trace: Option<String> }
    #[serde(rename_all = "camelCase")]
    struct Customer { customer_id: u64, display_name: String, is_active: bool, home_address: Address, tags: Vec<String> }
    #[serde(rename_all = "camelCase")]
    struct Address { street_name: String, house_number: u16, city: String, postal_code: String }
    #[serde(untagged)]
    enum Scalar { Flag(bool), Number(i64), Text(String), List(Vec<u16>) }
    #[serde(untagged)]
    enum Response { Success { id: u32, result: String }, Failure { id: u32, code: i16, message: String } }
    #[serde(tag = "kind", content = "data")]
    enum Command { Stop, Seek(u32), Open { path: String, flags: u8 } }
    struct Reading { sensor: String, time: u64, values: Vec<f32> }
}

fn order_line(r: &mut Rng) -> OrderLine {
    OrderLine {
        order_line_id: r.u64(..1 << 40),
        order_line_state: r.u8(..5),
        order_line_price: r.u32(..99_999),
        order_line_count: r.u16(..20),
        order_line_sku: word(r),
        order_line_tax: 19,
        order_line_discount: 0,
        order_line_shipping: 499,
    }
}

fn customer(r: &mut Rng) -> Customer {
    let (street_name, city, postal_code) = (word(r), word(r), r.u32(10_000..99_999).to_string());
    Customer {
        customer_id: r.u64(..1 << 32),
        display_name: word(r),
        is_active: r.bool(),
        home_address: Address { street_name, house_number: r.u16(..300), city, postal_code },
        tags: (0..r.u8(..4)).map(|_| word(r)).collect(),
    }
}

fn scalar(r: &mut Rng) -> Scalar {
    match r.u8(..4) {
        0 => Scalar::Flag(r.bool()),
        1 => Scalar::Number(r.i64(-999..99_999)),
        2 => Scalar::Text(word(r)),
        _ => Scalar::List(vec![r.u16(..); 3]),
    }
}

fn response(r: &mut Rng) -> Response {
    match r.u8(..3) {
        0 => Response::Failure { id: r.u32(..), code: -404, message: word(r) },
        _ => Response::Success { id: r.u32(..), result: word(r) },
    }
}

fn command(r: &mut Rng) -> Command {
    match r.u8(..3) {
        0 => Command::Stop,
        1 => Command::Seek(r.u32(..)),
        _ => Command::Open { path: word(r), flags: r.u8(..) },
    }
}

fn reading(r: &mut Rng) -> Reading {
    let values = (0..8).map(|_| r.f32() * 40.0).collect();
    Reading { sensor: word(r), time: 1_800_000_000 + r.u64(..9999), values }
}

pub fn types(s: &mut Sweep<'_>) {
    s.shape("one integer", 1_250_000u64);
    s.shape("one message of two fields", Ping { sequence: 4711, id: 7 });
    let params = vec![-1, 300, 70_000];
    s.shape("one request", Request { method: "get_block".into(), id: 12, params, trace: None });
    s.shape("names with one long prefix", list(1000, order_line));
    s.shape("12 fields, most skipped", list(3000, filter));
    s.shape("40 fields, most skipped", list(2000, patch));
    s.shape("nested records", list(1000, customer));
    s.shape("records with readings", list(1000, reading));
    s.shape("untagged scalars", list(3000, scalar));
    s.shape("untagged structs", list(2000, response));
    s.shape("adjacently tagged enums", list(3000, command));
    let headers = |r: &mut Rng| HashMap::<_, _>::from_iter((0..8).map(|_| (word(r), word(r))));
    s.shape("hash maps of 8 strings", list(500, headers));
}

const ENGLISH: &str = "“We’ll be there by six,” she said — and they were, which was a first. \
    It cost €40 for the two of us… worth it 🙂 thanks again for all of the help ❤️";
const VIETNAMESE: &str =
    "mùa hè năm ấy nước sông cạn, và chúng tôi đi bộ dọc theo lòng sông đến cối xay cũ";
const THAI: &str = "ฤดูร้อนปีนั้นน้ำในแม่น้ำแห้ง เราจึงเดินไปตามท้องน้ำ จนถึงโรงสีเก่าที่อยู่ท้ายหมู่บ้าน ผู้คนที่นั่นใจดี";
const ARABIC: &str = "كان النهر منخفضًا في ذلك الصيف، فمشينا على طول مجراه إلى الطاحونة القديمة";
const KOREAN: &str = "그해 여름에는 강물이 얕아서 우리는 강바닥을 따라 오래된 방앗간까지 걸어갔다.";

/// Messages of about 150 bytes, all in NFC already.
pub fn prose(s: &mut Sweep<'_>) {
    for (name, words, from) in [
        ("English with curly quotes and emoji", 28, ENGLISH),
        ("French", 24, FRENCH),
        ("Vietnamese", 28, VIETNAMESE),
        ("Russian", 16, RUSSIAN),
        ("Arabic", 15, ARABIC),
        ("Hindi", 14, HINDI),
        ("Thai", 2, THAI),
        ("Japanese", 5, JAPANESE),
        ("Korean", 14, KOREAN),
    ] {
        s.shape(name, texts(1000, words, from));
    }
}
