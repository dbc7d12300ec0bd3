//! Verifying a password at sign-in.

use scim_runtime::Password;

const COMPOSED: &str = "cr\u{e8}me br\u{fb}l\u{e9}e";
const DECOMPOSED: &str = "cre\u{300}me bru\u{302}le\u{301}e";
const MIXED: &str = "cr\u{e8}me bru\u{302}l\u{e9}e";

#[tokio::test]
async fn a_password_verifies_in_any_unicode_form() {
    for set in [COMPOSED, DECOMPOSED, MIXED] {
        for password in [Password::new(set), Password::new(set).hashed().await.unwrap()] {
            for typed in [COMPOSED, DECOMPOSED, MIXED] {
                assert!(password.verify(typed).await.unwrap(), "{set:?} and {typed:?}");
            }
            for wrong in ["creme brulee", "CRÈME BRÛLÉE", "ｃrème brûlée"] {
                assert!(!password.verify(wrong).await.unwrap(), "{set:?} and {wrong:?}");
            }
        }
    }
}

#[tokio::test]
async fn a_hash_of_the_bytes_as_they_were_sent_verifies() {
    let hash = Password::from_hash(
        "$argon2id$v=19$m=19456,t=2,p=1$c2l4dGVlbiBieXRlIHNhbA$\
         aGQZzlU1V2grv2HAAtl1jRPYAOm2WJ7IR+7PHMHaCMQ",
    );
    assert!(hash.verify(MIXED).await.unwrap());
}

#[tokio::test]
async fn an_empty_or_missing_password_never_verifies() {
    let empty = Password::new("");
    for password in [None, Some(&empty), Some(&empty.hashed().await.unwrap())] {
        for typed in ["", "guess"] {
            assert!(!Password::verify_if_any(password, typed).await.unwrap());
        }
    }
    assert!(Password::verify_if_any(Some(&"right".into()), "right").await.unwrap());
}
