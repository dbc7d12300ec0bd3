//! Filtering, sorting and paging.

use serde_json::{Value, json};

use super::client::{Client, Subject, each};

async fn populate(client: &Client) {
    let email = |value, kind| json!({"value": value, "type": kind});
    for user in [
        json!({"userName": "dov", "title": "Maße", "active": true, "externalId": "X1"}),
        json!({"userName": "Cai", "title": "100%", "emails": [email("c@b.example", "work")]}),
        json!({"userName": "eli", "active": false, "emails": [{"value": "e@a.example"}]}),
        json!({"userName": "ada", "title": "", "externalId": "x1", "name": {"givenName": "Ada"}}),
        json!({"userName": "Bo", "emails": [email("b@a.example", "work"), email("b@b.example", "home")]}),
    ] {
        client.create("/Users", user).await;
    }
}

fn names(list: &Value) -> String {
    each(&list["Resources"], "userName").join(" ")
}

pub(super) async fn filters(client: &Client, _: &impl Subject) {
    populate(client).await;
    for (filter, expected) in [
        (r#"userName eq "CAI""#, "Cai"),
        (r#"externalId eq "x1""#, "ada"),
        (r#"title eq "MASSE""#, "dov"),
        (r#"title co "%" or title sw "_""#, "Cai"),
        (r#"userName gt "bo" and userName le "DOV""#, "Cai dov"),
        ("title pr", "Cai dov"),
        ("title eq null", "Bo eli"),
        ("active ne true", "ada Bo Cai eli"),
        (r#"not (title ew "e")"#, "ada Bo Cai eli"),
        ("name pr", "ada"),
        (r#"emails.type ne "work""#, "ada Bo dov eli"),
        (r#"emails.type eq "work" and emails.value ew "@b.example""#, "Bo Cai"),
        (r#"emails[type eq "work" and value ew "@b.example"]"#, "Cai"),
        ("emails[not (type pr)]", "eli"),
        (r#"meta.lastModified lt "2001-01-01T00:00:00+05:00""#, ""),
    ] {
        let list = client.search("/Users", json!({"filter": filter, "sortBy": "userName"})).await;
        assert_eq!(names(&list), expected, "{filter}");
        assert_eq!(list["totalResults"], expected.split_whitespace().count(), "{filter}");
    }
}

pub(super) async fn pages(client: &Client, _: &impl Subject) {
    populate(client).await;
    let by_title = names(&client.get("/Users?sortBy=title").await);
    assert!(by_title.starts_with("ada Cai dov "), "unassigned values come last: {by_title}");
    let reversed = names(&client.get("/Users?sortBy=title&sortOrder=descending").await);
    assert!(reversed.split(' ').eq(by_title.rsplit(' ')), "{reversed} against {by_title}");

    for order in ["", "sortBy=title", "sortBy=active&sortOrder=descending", "sortBy=emails"] {
        let page = async |paging: String| {
            let list = client.get(&format!("/Users?{order}&{paging}")).await;
            assert_eq!(list["totalResults"], 5, "{order}&{paging}");
            list
        };
        let whole = names(&page("count=9".into()).await);
        let (mut by_index, mut by_cursor, mut cursor) = (vec![], vec![], Some(String::new()));
        for start in [1, 3, 5] {
            by_index.push(names(&page(format!("count=2&startIndex={start}")).await));
            let list = page(format!("count=2&cursor={}", cursor.expect("another page"))).await;
            cursor = list["nextCursor"].as_str().map(str::to_owned);
            by_cursor.push(names(&list));
        }
        assert_eq!(by_index.join(" "), whole, "{order}");
        assert_eq!((by_cursor.join(" "), cursor), (whole, None), "{order}");
        assert_eq!(names(&page("startIndex=9".into()).await), "", "{order}");
    }
}
