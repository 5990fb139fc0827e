//! Enums that users choose from by name.

/// Defines a public enum that parses from and prints as the given names.
macro_rules! choices {
    (
        $(#[$meta:meta])*
        pub enum $kind:ident ($noun:literal) {
            $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $kind {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $kind {
            pub(crate) const ALL: &[$kind] = &[$($kind::$variant),+];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $($kind::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $kind {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<$kind> {
                let found = Self::ALL.iter().find(|choice| choice.name().eq_ignore_ascii_case(text));
                found.copied().ok_or_else(|| {
                    let cause = format!("{} is no {} of this problem", $crate::error::quoted(text), $noun);
                    $crate::Error::usage(cause, format!("choose from {}", [$($name),+].join(", ")))
                })
            }
        }
    };
}

pub(crate) use choices;
