use scim_runtime::model::{Email, User};

fn misuse() {
    let _ = User::ACTIVE.eq("true");
    let _ = User::ACTIVE.gt(false);
    let _ = User::ACTIVE.contains("t");
    let _ = User::TITLE.replace(3);
    let _ = User::EMAILS.add(Email::default());
    let _ = User::USER_NAME.remove();
    let _ = User::ID.replace("u1");
    let _ = User::PASSWORD.present();
    let _ = User::USER_NMAE;
}

fn main() {}
