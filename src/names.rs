//! The names of an enum's variants, written once for the library, the command and Python.

/// Gives an enum `ALL`, `name`, `Display` and `FromStr`. `$what` says what it is, in an error.
macro_rules! named_variants {
    ($type:ty, $what:literal, $($variant:ident = $name:literal),+) => {
        impl $type {
            /// Every variant of this release.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// Its name in the command and in Python, which it also displays as and parses from.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => Err($crate::Error::invalid_options(format!(
                        "{} must be one of {:?}, not {name:?}",
                        $what,
                        [$($name),+]
                    ))),
                }
            }
        }
    };
}

pub(crate) use named_variants;
