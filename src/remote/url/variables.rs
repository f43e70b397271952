//! The `AWS_*` variables. An error names a variable, and never shows its value.

use std::collections::BTreeMap;
use std::env;

use object_store::aws::AwsCredential;
use url::Url;

use super::{mistake, web_url};
use crate::error::Result;

/// Those that are set and not empty.
#[derive(Default)]
pub(super) struct Variables(BTreeMap<String, String>);

impl Variables {
    pub(super) fn from_environment() -> Self {
        let variables = env::vars_os()
            .map(|pair| <[_; 2]>::from(pair).map(|text| text.to_string_lossy().into_owned()));
        let is_set = |[name, value]: &[String; 2]| name.starts_with("AWS_") && !value.is_empty();
        Self(variables.filter(is_set).map(Into::into).collect())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&String, &String)> {
        self.0.iter()
    }

    /// What `parse` makes of the variable, if it is set. It returns `None` for a mistake.
    pub(super) fn parsed<T>(
        &self,
        name: &str,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let unfit = || mistake(format!("{name} is not {expected}"));
        let value = self.0.get(name);
        value.map(|it| parse(it).ok_or_else(unfit)).transpose()
    }

    pub(super) fn flag(&self, name: &str) -> Result<Option<bool>> {
        // The spellings that object_store takes.
        let parse = |value: &str| match value.to_ascii_lowercase().as_str() {
            "1" | "true" | "on" | "yes" | "y" => Some(true),
            "0" | "false" | "off" | "no" | "n" => Some(false),
            _ => None,
        };
        self.parsed(name, "true or false", parse)
    }

    pub(super) fn is_signed(&self) -> bool {
        !matches!(self.flag("AWS_SKIP_SIGNATURE"), Ok(Some(true)))
    }

    /// Empty if requests are not signed.
    pub(super) fn credential(&self) -> Result<AwsCredential> {
        let get = |name: &str, fits: fn(char) -> bool| {
            let value = self.0.get(name).filter(|_| self.is_signed());
            match value.is_none_or(|it| it.chars().all(fits)) {
                true => Ok(value.cloned()),
                false => Err(mistake(format!(
                    "{name} holds a line end, a no-break space, a curly quote or another \
                     character that a credential cannot have"
                ))),
            }
        };
        let key_id = get("AWS_ACCESS_KEY_ID", fits_header)?;
        let secret_key = get("AWS_SECRET_ACCESS_KEY", fits_secret)?;
        if self.is_signed() && (key_id.is_none() || secret_key.is_none()) {
            return Err(mistake(
                "there are no credentials; set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, \
                 or AWS_SKIP_SIGNATURE=true for a public bucket",
            ));
        }
        let token = match get("AWS_SESSION_TOKEN", fits_header)? {
            None => get("AWS_TOKEN", fits_header)?,
            token => token,
        };
        Ok(AwsCredential {
            key_id: key_id.unwrap_or_default(),
            secret_key: secret_key.unwrap_or_default(),
            token,
        })
    }

    pub(super) fn endpoint(&self) -> Result<Option<Url>> {
        let names = ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT"];
        let given = names.into_iter().find_map(|it| self.0.get_key_value(it));
        let parse = |(name, url): (_, &String)| {
            web_url(url).map_err(|reason| mistake(format!("{name}: {reason}")))
        };
        given.map(parse).transpose()
    }
}

fn fits_header(character: char) -> bool {
    matches!(character, ' '..='~')
}

/// The secret is never sent, so it may have any letter. It may not have what gets in when it is
/// copied from a document: an odd space, Unicode's general punctuation, or a byte order mark.
fn fits_secret(character: char) -> bool {
    let is_stray = character.is_control()
        || character.is_whitespace()
        || matches!(character, '\u{2000}'..='\u{206F}' | '\u{FEFF}');
    fits_header(character) || !is_stray
}
