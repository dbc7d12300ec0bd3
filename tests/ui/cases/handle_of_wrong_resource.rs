use scim_runtime::model::{Email, Group, Member, User};
use scim_runtime::{Patch, Projection, Report};

fn misuse(patch: Patch<User>, projection: Projection<User>, report: &mut Report<'_, User>) {
    let _ = User::ACTIVE.eq(true).and(Group::DISPLAY_NAME.present());
    let _ = User::EMAILS.get(Member::VALUE);
    let _ = Group::MEMBERS.filter(Email::TYPE.eq("work"));
    let _ = patch.with(Group::MEMBERS.remove());
    let _ = projection.include(Group::MEMBERS);
    report.error_at(Email::VALUE, "is taken");
}

fn main() {}
