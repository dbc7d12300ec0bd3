//! Argon2id, computed on threads of its own so that it holds up no async task.

use std::num::NonZero;
use std::sync::{Arc, LazyLock};

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use async_lock::{OnceCell, Semaphore};
use subtle::ConstantTimeEq;

use crate::error::{Error, Result};
use crate::schema::{Attribute, Descriptor};
use crate::value::{Fields, Password};

impl Password {
    /// Whether `candidate` is this password, be it in the clear or an Argon2 hash.
    pub async fn verify(&self, candidate: &str) -> Result<bool> {
        let Some(hash) = self.as_hash() else {
            return Ok(self
                .expose()
                .is_some_and(|own| own.as_bytes().ct_eq(candidate.as_bytes()).into()));
        };
        let hash = PasswordHash::new(hash).map_err(|fault| {
            Error::internal(format!("a stored password hash is unreadable: {fault}"))
        })?;
        let candidate = candidate.to_owned();
        off_thread(move || Argon2::default().verify_password(candidate.as_bytes(), &hash).is_ok())
            .await
    }

    /// This password as an Argon2id hash. One that is hashed already stays as it is.
    pub async fn hashed(&self) -> Result<Self> {
        let Some(clear) = self.expose().map(str::to_owned) else { return Ok(self.clone()) };
        let hash = move || {
            Argon2::default()
                .hash_password(clear.as_bytes())
                .map(|hash| hash.to_string())
                .map_err(|fault| fault.to_string())
        };
        off_thread(hash).await?.map(Self::from_hash).map_err(Error::internal)
    }
}

/// Hashes every password in `resource` that is still in the clear.
pub async fn hash_passwords(resource: &mut dyn Fields, descriptor: &Descriptor) -> Result<()> {
    let mut passwords = Vec::new();
    each_password(resource, descriptor.attributes(), &mut |password| {
        passwords.push(password.clone())
    });
    for password in &mut passwords {
        *password = password.hashed().await?;
    }
    let mut hashed = passwords.into_iter();
    each_password(resource, descriptor.attributes(), &mut |password| {
        hashed.next().into_iter().for_each(|hash| *password = hash)
    });
    Ok(())
}

fn each_password(
    fields: &mut dyn Fields,
    attributes: &[Attribute],
    visit: &mut dyn FnMut(&mut Password),
) {
    for attribute in attributes.iter().filter(|attribute| attribute.any(&|a| a.password)) {
        let count = fields.get(attribute.index).count();
        let Some(slot) = fields.field_mut(attribute.index) else { continue };
        for position in 0..count {
            if let Some(inner) = slot.struct_at_mut(position) {
                each_password(inner, &attribute.subs, visit);
            } else if let Some(password) =
                slot.item_mut(position).and_then(|item| item.downcast_mut())
            {
                visit(password);
            }
        }
    }
}

async fn off_thread<T: Clone + Send + Sync + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    // Each hash takes 19 MiB and a whole core.
    static CORES: LazyLock<Semaphore> = LazyLock::new(|| {
        Semaphore::new(std::thread::available_parallelism().map_or(1, NonZero::get))
    });
    let permit = CORES.acquire().await;
    let result = Arc::new(OnceCell::new());
    let sender = Arc::clone(&result);
    let run = move || {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok();
        drop(permit);
        sender.set_blocking(outcome).ok();
    };
    std::thread::Builder::new()
        .name("scim-password".into())
        .spawn(run)
        .map_err(Error::unavailable)?;
    result.wait().await.clone().ok_or_else(|| Error::internal("password hashing panicked"))
}
