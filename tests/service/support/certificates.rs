//! Certificates made by openssl, in a test's folder.

use std::process::Command;

use super::Database;

const NEW_KEY: &str = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";

pub struct Certificates<'a>(pub &'a Database);

impl Certificates<'_> {
    pub fn path(&self, file: &str) -> String {
        self.0.file(file).display().to_string()
    }

    pub fn read(&self, file: &str) -> Vec<u8> {
        std::fs::read(self.0.file(file)).unwrap()
    }

    /// Writes `NAME.crt` and `NAME.key`, self-signed. It could also serve 127.0.0.1.
    pub fn authority(&self, name: &str) {
        self.openssl(&format!(
            "req -x509 {NEW_KEY} -keyout {name}.key -out {name}.crt -subj /CN={name} -addext subjectAltName=IP:127.0.0.1"
        ));
    }

    /// Writes `NAME.crt` and `NAME.key`, for a server on 127.0.0.1 or for a client.
    pub fn issue(&self, name: &str, authority: &str) {
        self.openssl(&format!(
            "req -x509 {NEW_KEY} -keyout {name}.key -out {name}.crt -subj /CN={name} -CA {authority}.crt \
             -CAkey {authority}.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
        ));
    }

    /// As that, but of X.509 version 1.
    pub fn issue_old(&self, name: &str, authority: &str) {
        let request = format!("req {NEW_KEY} -keyout {name}.key -subj /CN={name}");
        // OpenSSL 3.2 and later must be told; earlier ones do it for want of extensions.
        if !self.succeeds(&format!(
            "{request} -x509v1 -CA {authority}.crt -CAkey {authority}.key -out {name}.crt -config /dev/null"
        )) {
            self.openssl(&format!("{request} -out {name}.csr"));
            self.openssl(&format!(
                "x509 -req -in {name}.csr -CA {authority}.crt -CAkey {authority}.key -out {name}.crt"
            ));
        }
    }

    fn openssl(&self, arguments: &str) {
        assert!(self.succeeds(arguments), "openssl {arguments}");
    }

    fn succeeds(&self, arguments: &str) -> bool {
        let output = Command::new("openssl").args(arguments.split_whitespace()).current_dir(self.0.file("")).output();
        output.expect("openssl must be installed; tests/run installs it").status.success()
    }
}
