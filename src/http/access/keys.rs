//! The key file. Only digests are kept, and no message quotes the file.

use std::path::PathBuf;

use sha2::{Digest, Sha256};
use subtle::{ConditionallySelectable, ConstantTimeEq};

use super::{Caller, Scope};
use crate::http::reload::Reloaded;
use crate::store::Tenant;

pub(crate) struct Keys(Vec<([u8; 32], Caller)>);

impl Keys {
    pub fn from_file(path: PathBuf) -> Result<Reloaded<Self>, String> {
        Reloaded::load("the key file", vec![path], |files| Self::parse(&files[0]))
    }

    /// A line is `tenant:key`, perhaps with scopes, a `#` comment or empty.
    fn parse(file: &[u8]) -> Result<Self, String> {
        // A byte-order mark wins over the encoding named here.
        let (text, ..) = encoding_rs::UTF_8.decode(file);
        let mut keys = Self(Vec::new());
        for (number, line) in (1..).zip(text.lines().map(str::trim)) {
            if !line.is_empty() && !line.starts_with('#') {
                keys.add(line).map_err(|cause| format!("line {number}: {cause}"))?;
            }
        }
        if keys.0.is_empty() { Err("it has no key".into()) } else { Ok(keys) }
    }

    fn add(&mut self, line: &str) -> Result<(), &'static str> {
        let (tenant, key) = line.split_once(':').ok_or("expected tenant:key")?;
        let (key, scopes) = key.trim().split_once(char::is_whitespace).unwrap_or((key.trim(), ""));
        let scopes = scopes.split([',', ' ', '\t']).filter(|name| !name.is_empty()).map(Scope::named);
        let scopes: Vec<_> =
            scopes.collect::<Option<_>>().ok_or("only the scopes read, write and metrics may follow the key")?;
        let tenant = tenant.trim();
        if tenant.is_empty() || tenant.contains(char::is_control) {
            return Err("expected a tenant's name before the colon");
        }
        if key.is_empty() || !key.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err("expected a key of ASCII letters, digits and punctuation after the colon");
        }
        match self.holder_of(key) {
            Some(other) if other.tenant.name() != tenant => return Err("another tenant has the same key"),
            Some(other) if other.scopes != scopes => return Err("the same key has other scopes on an earlier line"),
            _ => {}
        }
        let digest: [u8; 32] = Sha256::digest(key).into();
        let name = digest[..4].iter().map(|byte| format!("{byte:02x}")).collect();
        self.0.push((digest, Caller { tenant: Tenant::new(tenant), key: Some(name), subject: None, scopes }));
        Ok(())
    }

    /// Takes the same time whichever key matches, and however much of one.
    pub(super) fn holder_of(&self, key: &str) -> Option<Caller> {
        let digest = Sha256::digest(key);
        let mut found = u64::MAX;
        for (index, (known, _)) in (0..).zip(&self.0) {
            found.conditional_assign(&index, known.ct_eq(&digest[..]));
        }
        Some(self.0.get(usize::try_from(found).ok()?)?.1.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_as_editors_save_it() {
        let text = "\u{feff}# plants\r\n\r\n north : k:1 \r\nsouth:k2";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for file in [text.as_bytes(), &utf16] {
            let keys = Keys::parse(file).unwrap();
            let tenant_of = |key| keys.holder_of(key).map(|caller| caller.tenant);
            assert_eq!(tenant_of("k:1"), Some(Tenant::new("north")));
            assert_eq!(tenant_of("k2"), Some(Tenant::new("south")));
            assert_eq!(tenant_of("k"), None);
        }
    }

    #[test]
    fn a_bad_line_is_named_but_not_quoted() {
        for line in [
            "hunter2",
            ":hunter2",
            "south:hunter2 # note",
            "south:hunter1",
            "hunter2:",
            "south:k hunter2",
            "north:hunter1 read",
        ] {
            let error = Keys::parse(format!("north:hunter1\n{line}").as_bytes()).err().unwrap();
            assert!(error.starts_with("line 2: ") && !error.contains("hunter"), "{error}");
        }
        assert!(Keys::parse(b"# nobody\n").is_err());
    }
}
