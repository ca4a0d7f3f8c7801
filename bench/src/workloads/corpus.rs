//! Types for the three files of serde-rs/json-benchmark.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// The data in a JSON file, with its text in NFC so that every contestant gives it back equal.
pub fn load<T: Serialize + DeserializeOwned>(path: &Path) -> Option<T> {
    let json = fs::read(path)
        .inspect_err(|error| eprintln!("skipping {}: {error}", path.display()))
        .ok()?;
    let data: T = serde_json::from_slice(&json).expect("the file fits its type");
    dcbor_serde::from_slice(&dcbor_serde::to_vec(&data).expect("it encodes")).expect("it decodes")
}

type Names = BTreeMap<String, String>;

records! {
    pub struct Twitter {
        statuses: Vec<Status>,
        search_metadata: Search,
    }

    pub struct Search {
        completed_in: f64,
        max_id: u64,
        max_id_str: String,
        next_results: String,
        query: String,
        refresh_url: String,
        count: u32,
        since_id: u64,
        since_id_str: String,
    }

    pub struct Status {
        metadata: Metadata,
        created_at: String,
        id: u64,
        id_str: String,
        text: String,
        source: String,
        truncated: bool,
        in_reply_to_status_id: Option<u64>,
        in_reply_to_status_id_str: Option<String>,
        in_reply_to_user_id: Option<u64>,
        in_reply_to_user_id_str: Option<String>,
        in_reply_to_screen_name: Option<String>,
        user: User,
        geo: Option<String>,
        coordinates: Option<String>,
        place: Option<String>,
        contributors: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        retweeted_status: Option<Box<Status>>,
        retweet_count: u32,
        favorite_count: u32,
        entities: Entities,
        favorited: bool,
        retweeted: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        possibly_sensitive: Option<bool>,
        lang: String,
    }

    pub struct Metadata {
        result_type: String,
        iso_language_code: String,
    }

    pub struct User {
        id: u64,
        id_str: String,
        name: String,
        screen_name: String,
        location: String,
        description: String,
        url: Option<String>,
        entities: UserEntities,
        protected: bool,
        followers_count: u32,
        friends_count: u32,
        listed_count: u32,
        created_at: String,
        favourites_count: u32,
        utc_offset: Option<i32>,
        time_zone: Option<String>,
        geo_enabled: bool,
        verified: bool,
        statuses_count: u32,
        lang: String,
        contributors_enabled: bool,
        is_translator: bool,
        is_translation_enabled: bool,
        profile_background_color: String,
        profile_background_image_url: String,
        profile_background_image_url_https: String,
        profile_background_tile: bool,
        profile_image_url: String,
        profile_image_url_https: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        profile_banner_url: Option<String>,
        profile_link_color: String,
        profile_sidebar_border_color: String,
        profile_sidebar_fill_color: String,
        profile_text_color: String,
        profile_use_background_image: bool,
        default_profile: bool,
        default_profile_image: bool,
        following: bool,
        follow_request_sent: bool,
        notifications: bool,
    }

    pub struct UserEntities {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        url: Option<Links>,
        description: Links,
    }

    pub struct Links {
        urls: Vec<Link>,
    }

    pub struct Link {
        url: String,
        expanded_url: String,
        display_url: String,
        indices: (u16, u16),
    }

    pub struct Entities {
        hashtags: Vec<Hashtag>,
        symbols: Vec<Hashtag>,
        urls: Vec<Link>,
        user_mentions: Vec<Mention>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        media: Option<Vec<Media>>,
    }

    pub struct Hashtag {
        text: String,
        indices: (u16, u16),
    }

    pub struct Mention {
        screen_name: String,
        name: String,
        id: u64,
        id_str: String,
        indices: (u16, u16),
    }

    pub struct Media {
        id: u64,
        id_str: String,
        indices: (u16, u16),
        media_url: String,
        media_url_https: String,
        url: String,
        display_url: String,
        expanded_url: String,
        r#type: String,
        sizes: Sizes,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        source_status_id: Option<u64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        source_status_id_str: Option<String>,
    }

    pub struct Sizes {
        medium: Size,
        small: Size,
        thumb: Size,
        large: Size,
    }

    pub struct Size {
        w: u16,
        h: u16,
        resize: String,
    }

    #[serde(rename_all = "camelCase")]
    pub struct Catalog {
        area_names: Names,
        audience_sub_category_names: Names,
        block_names: Names,
        events: BTreeMap<String, Event>,
        performances: Vec<Performance>,
        seat_category_names: Names,
        sub_topic_names: Names,
        subject_names: Names,
        topic_names: Names,
        topic_sub_topics: BTreeMap<String, Vec<u32>>,
        venue_names: Names,
    }

    #[serde(rename_all = "camelCase")]
    pub struct Event {
        description: Option<String>,
        id: u32,
        logo: Option<String>,
        name: String,
        sub_topic_ids: Vec<u32>,
        subject_code: Option<String>,
        subtitle: Option<String>,
        topic_ids: Vec<u32>,
    }

    #[serde(rename_all = "camelCase")]
    pub struct Performance {
        event_id: u32,
        id: u32,
        logo: Option<String>,
        name: Option<String>,
        prices: Vec<Price>,
        seat_categories: Vec<SeatCategory>,
        seat_map_image: Option<String>,
        start: u64,
        venue_code: String,
    }

    #[serde(rename_all = "camelCase")]
    pub struct Price {
        amount: u32,
        audience_sub_category_id: u32,
        seat_category_id: u32,
    }

    #[serde(rename_all = "camelCase")]
    pub struct SeatCategory {
        areas: Vec<Area>,
        seat_category_id: u32,
    }

    #[serde(rename_all = "camelCase")]
    pub struct Area {
        area_id: u32,
        block_ids: Vec<u32>,
    }

    pub struct Canada {
        r#type: String,
        features: Vec<Feature>,
    }

    pub struct Feature {
        r#type: String,
        properties: Names,
        geometry: Geometry,
    }

    pub struct Geometry {
        r#type: String,
        coordinates: Vec<Vec<(f64, f64)>>,
    }
}
