//! Serving a type from storage of your own.

use std::collections::BTreeMap;

use scim_runtime::http::Request;
use scim_runtime::prelude::*;
use scim_runtime::{Error, Result};
use serde_json::{Value, json};
use tokio::sync::Mutex;

/// A meeting room.
#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Room")]
struct Room {
    id: Option<String>,
    meta: Option<Meta>,
    /// The number on its door, which is also its id.
    #[scim(immutable, unique, case_exact)]
    number: String,
    /// How many people fit.
    seats: Option<u16>,
}

/// Each room with the count of its writes, which serves as its version.
#[derive(Default)]
struct Rooms(Mutex<BTreeMap<String, (Room, u64)>>);

fn versioned((room, writes): &(Room, u64)) -> Room {
    let mut room = room.clone();
    room.meta.get_or_insert_default().version = Some(writes.to_string());
    room
}

// There is no `delete`, so DELETE answers 501. PATCH needs only `get` and `replace`.
impl Handler<Room> for Rooms {
    async fn create(&self, _: &Context, mut room: Room) -> Result<Room> {
        let mut rooms = self.0.lock().await;
        if rooms.contains_key(&room.number) {
            return Err(Error::uniqueness(Room::NUMBER));
        }
        room.id = Some(room.number.clone());
        Ok(versioned(rooms.entry(room.number.clone()).or_insert((room, 1))))
    }

    async fn get(&self, _: &Context, id: &str) -> Result<Option<Room>> {
        Ok(self.0.lock().await.get(id).map(versioned))
    }

    async fn list(&self, _: &Context, query: &Query<Room>) -> Result<Page<Room>> {
        let rooms = self.0.lock().await;
        Ok(match query.lookup(Room::NUMBER) {
            Some(number) => query.apply(rooms.get(number).map(versioned)),
            None => query.apply(rooms.values().map(versioned)),
        })
    }

    async fn replace(
        &self,
        _: &Context,
        id: &str,
        room: Room,
        version: Option<&str>,
    ) -> Result<Room> {
        let mut rooms = self.0.lock().await;
        let stored = rooms.get_mut(id).ok_or_else(|| Error::not_found(id))?;
        if version.is_some_and(|version| version != stored.1.to_string()) {
            return Err(Error::version_conflict());
        }
        *stored = (room, stored.1 + 1);
        Ok(versioned(stored))
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let service = Service::builder(Open).resource(Rooms::default()).build()?;
    let patch = serde_json::to_value(Patch::from(Room::SEATS.replace(12)))?;
    for (method, path, body, status) in [
        ("POST", "/Rooms", json!({"number": "2.14", "seats": 4}), 201),
        ("POST", "/Rooms", json!({"number": "2.14"}), 409),
        ("PATCH", "/Rooms/2.14", patch, 200),
        ("DELETE", "/Rooms/2.14", Value::Null, 501),
    ] {
        let request = Request::builder().method(method).uri(path).body(body.to_string())?;
        let reply = service.handle(request).await;
        println!("{method} {path}: {}", reply.body());
        assert_eq!(reply.status(), status);
    }

    let reply = service.handle(Request::get("/Rooms?filter=seats+gt+10").body([])?).await;
    let list: Value = serde_json::from_str(reply.body())?;
    assert_eq!(list["Resources"][0]["meta"]["version"], r#"W/"2""#);
    Ok(())
}
