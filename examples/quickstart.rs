//! One struct gives a schema, decoding, PATCH and projection, with no server.

use scim_runtime::prelude::*;

/// A meeting room.
#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Room")]
struct Room {
    id: Option<String>,
    meta: Option<Meta>,
    /// The number on its door.
    #[scim(immutable, unique)]
    number: String,
    /// How many people fit.
    #[scim(minimum = 1, default = 4)]
    seats: Option<u16>,
    /// What it is equipped with.
    equipment: Vec<String>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rules = Rules::default();
    println!("schema: {}", serde_json::to_string_pretty(&Room::schema())?);

    let mut room = Room::from_json(br#"{"number": "2.14", "equipment": ["screen"]}"#, &rules)?;
    println!("decoded: {room:?}");

    let request = br#"{"Operations": [
        {"op": "Replace", "path": "seats", "value": "12"},
        {"op": "add", "path": "equipment", "value": ["whiteboard"]}
    ]}"#;
    let changed = Patch::<Room>::from_json(request, &rules)?.apply(&mut room)?.changed();
    println!("changed: {changed}");

    let request = br#"{"Operations": [{"op": "replace", "path": "number", "value": "3.01"}]}"#;
    if let Err(refusal) = Patch::<Room>::from_json(request, &rules)?.apply(&mut room) {
        println!("refused: {refusal}");
    }

    let reply = Projection::<Room>::parse("seats,equipment", "", &rules)?.to_json(&room);
    println!("reply: {}", String::from_utf8(reply)?);
    Ok(())
}
