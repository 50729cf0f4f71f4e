//! libpq's password file: lines of `host:port:database:user:password`.

use std::path::Path;

/// `wanted` is the host, the port, the database and the user.
pub(super) fn password_in(path: &Path, wanted: [&str; 4]) -> Result<String, String> {
    let text = std::fs::read_to_string(path).map_err(|error| error.to_string())?;
    #[cfg(unix)]
    if path.metadata().is_ok_and(|file| std::os::unix::fs::MetadataExt::mode(&file) & 0o077 != 0) {
        return Err("others have access to it; its mode must be 0600".into());
    }
    find(&text, wanted).ok_or_else(|| "it has no line for this server, database and user".into())
}

fn find(text: &str, wanted: [&str; 4]) -> Option<String> {
    let fits = |fields: &Vec<String>| fields.iter().zip(wanted).all(|(field, wanted)| field == "*" || field == wanted);
    text.lines().filter(|line| !line.starts_with('#')).map(fields).filter(fits).find_map(|line| line.into_iter().nth(4))
}

fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut field) = (Vec::new(), String::new());
    let mut letters = line.chars();
    while let Some(letter) = letters.next() {
        match letter {
            ':' => fields.push(std::mem::take(&mut field)),
            '\\' => field.push(letters.next().unwrap_or(letter)),
            _ => field.push(letter),
        }
    }
    fields.push(field);
    fields
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_first_line_that_fits_holds() {
        let text = "#*:*:*:*:no\ndb:5432\ndb:1:*:*:no\r\n\\:\\:1:*:*:takt:a\\:b\\\\\r\n*:*:*:*:last";
        assert_eq!(super::find(text, ["::1", "5432", "plans", "takt"]).unwrap(), "a:b\\");
        assert_eq!(super::find(text, ["db", "5432", "plans", "takt"]).unwrap(), "last");
    }
}
