//! Workloads made from a fixed seed.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;

records! {
    pub struct Log {
        timestamp: u64,
        level: Level,
        service: String,
        message: String,
        request_id: String,
        status: u16,
        duration_ms: f64,
        user: Option<String>,
        labels: BTreeMap<String, String>,
    }

    pub enum Level {
        Debug,
        Info,
        Warning,
        Error,
    }

    pub struct Signed {
        payload: Transfer,
        #[serde(with = "serde_bytes")]
        public_key: Vec<u8>,
        #[serde(with = "serde_bytes")]
        signature: Vec<u8>,
    }

    pub struct Transfer {
        version: u8,
        sender: String,
        recipient: String,
        amount: u64,
        nonce: u32,
        expires_at: u64,
        memo: Option<String>,
    }

    pub struct Chunk {
        name: String,
        offset: u64,
        #[serde(with = "serde_bytes")]
        data: Vec<u8>,
        #[serde(with = "serde_bytes")]
        digest: Vec<u8>,
        last: bool,
    }

    pub struct Comment {
        id: u32,
        language: String,
        author: String,
        text: String,
    }
}

const WORDS: &str = "account cache client connection request response session token timeout \
    retry queue worker storage index opened closed failed accepted expired for with from the a";

/// Everyday words, by language.
const LANGUAGES: [(&str, &str); 12] = [
    ("ta", "வணக்கம் நன்றி தமிழ் மொழி பாடம் கோயில் நாள் சாப்பாடு பள்ளி வீடு நண்பர் காலை"),
    ("bn", "নমস্কার ধন্যবাদ বাংলা ভাষা আমার তোমার সকাল খাবার বন্ধু দেশ ভালো পানি"),
    ("hi", "नमस्ते धन्यवाद हिन्दी भाषा किताब पानी दोस्त सुबह खाना घर विद्यालय ज़रूर"),
    ("ar", "مرحبا شكرا اللغة العربية كتاب ماء صديق صباح طعام بيت مَدْرَسَة يوم"),
    ("ru", "привет спасибо русский язык книга вода друг утро еда дом школа ещё"),
    ("el", "γεια ευχαριστώ ελληνικά γλώσσα βιβλίο νερό φίλος πρωί φαγητό σπίτι σχολείο ημέρα"),
    ("zh", "你好 谢谢 中文 语言 书本 喝水 朋友 早上 食物 家庭 学校 今天"),
    (
        "ja",
        "こんにちは ありがとう 日本語 ことば 図書館 お水 ともだち おはよう ごはん テレビ がっこう 今日",
    ),
    ("ko", "안녕하세요 감사합니다 한국어 언어 책 물 친구 아침 음식 집 학교 오늘"),
    ("th", "สวัสดี ขอบคุณ ภาษาไทย หนังสือ น้ำ เพื่อน เช้า อาหาร บ้าน โรงเรียน วันนี้ ที่นี่"),
    ("vi", "chào cảm ơn tiếng Việt quyển sách nước người buổi sáng trường học"),
    ("fr", "bonjour merci français élève bibliothèque été forêt déjà repas maison école 🙂"),
];

fn phrase(rng: &mut Rng, words: &str, count: usize) -> String {
    let words: Vec<&str> = words.split_whitespace().collect();
    (0..count).map(|_| words[rng.usize(..words.len())]).collect::<Vec<_>>().join(" ")
}

fn bytes(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

pub fn logs() -> Vec<Log> {
    let rng = &mut Rng::with_seed(1);
    let log = |index: u64| {
        let (words, labels) = (rng.usize(3..12), rng.usize(0..4));
        Log {
            timestamp: 1_790_000_000_000 + index * 37,
            level: match rng.u8(..10) {
                0 => Level::Error,
                1 => Level::Warning,
                2..4 => Level::Debug,
                _ => Level::Info,
            },
            service: phrase(rng, "gateway billing search auth", 1),
            message: phrase(rng, WORDS, words),
            request_id: format!("{:032x}", rng.u128(..)),
            status: [200, 200, 204, 404, 500][rng.usize(..5)],
            duration_ms: rng.f64() * 250.0,
            user: rng.bool().then(|| format!("user{}", rng.u32(..100_000))),
            labels: (0..labels).map(|_| (phrase(rng, WORDS, 1), phrase(rng, WORDS, 1))).collect(),
        }
    };
    (0..2000).map(log).collect()
}

pub fn message() -> Signed {
    let rng = &mut Rng::with_seed(2);
    let payload = Transfer {
        version: 1,
        sender: "treasury.example".into(),
        recipient: "payroll.example".into(),
        amount: 1_250_000,
        nonce: 4711,
        expires_at: 1_790_000_000,
        memo: None,
    };
    Signed { payload, public_key: bytes(rng, 32), signature: bytes(rng, 64) }
}

/// Keys that share their first bytes, as real ones do.
pub fn map() -> HashMap<String, u64> {
    let rng = &mut Rng::with_seed(3);
    let entry =
        |index: u32| (format!("{}:{}", phrase(rng, WORDS, 1), index * 7), rng.u64(..1 << 20));
    (0..20_000).map(entry).collect()
}

pub fn blobs() -> Vec<Chunk> {
    let rng = &mut Rng::with_seed(4);
    let chunk = |index: u64| Chunk {
        name: format!("part-{index:04}"),
        offset: index * 4096,
        data: bytes(rng, 4096),
        digest: bytes(rng, 32),
        last: index == 199,
    };
    (0..200).map(chunk).collect()
}

pub fn scripts() -> Vec<Comment> {
    let rng = &mut Rng::with_seed(5);
    let comment = |id| {
        let ((language, words), count) =
            (LANGUAGES[rng.usize(..LANGUAGES.len())], rng.usize(2..10));
        Comment {
            id,
            language: language.into(),
            author: phrase(rng, words, 1),
            text: phrase(rng, words, count),
        }
    };
    (0..3000).map(comment).collect()
}
