//! The key file. Only digests are kept, and no message quotes the file.

use sha2::{Digest, Sha256};
use subtle::{ConditionallySelectable, ConstantTimeEq};

use crate::store::Tenant;

pub(crate) struct Keys(Vec<([u8; 32], Tenant)>);

impl Keys {
    /// A line is `tenant:key`, a `#` comment or empty.
    pub fn parse(file: &[u8]) -> Result<Self, String> {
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
        let (tenant, key) = (tenant.trim(), key.trim());
        if tenant.is_empty() || tenant.contains(char::is_control) {
            return Err("expected a tenant's name before the colon");
        }
        if key.is_empty() || !key.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err("expected a key of ASCII letters, digits and punctuation after the colon");
        }
        if self.tenant_of(key).is_some_and(|other| other.name() != tenant) {
            return Err("another tenant has the same key");
        }
        self.0.push((Sha256::digest(key).into(), Tenant::new(tenant)));
        Ok(())
    }

    /// Takes the same time whichever key matches, and however much of one.
    pub(super) fn tenant_of(&self, key: &str) -> Option<Tenant> {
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
            assert_eq!(keys.tenant_of("k:1"), Some(Tenant::new("north")));
            assert_eq!(keys.tenant_of("k2"), Some(Tenant::new("south")));
            assert_eq!(keys.tenant_of("k"), None);
        }
    }

    #[test]
    fn a_bad_line_is_named_but_not_quoted() {
        for line in ["hunter2", ":hunter2", "south:hunter2 # note", "south:hunter1", "hunter2:"] {
            let error = Keys::parse(format!("north:hunter1\n{line}").as_bytes()).err().unwrap();
            assert!(error.starts_with("line 2: ") && !error.contains("hunter"), "{error}");
        }
        assert!(Keys::parse(b"# nobody\n").is_err());
    }
}
