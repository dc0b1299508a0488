//! The choice between space and time.

use crate::storage::{Decode, Decoder, Encode, Encoder};
use crate::{Error, Result};

/// A point on the trade-off between space and time. Each structure that takes one says what it means there.
///
/// ```
/// use wee_bits::{Profile, Sequence};
///
/// let run = vec![b'a'; 100_000];
/// let bytes = |profile| Sequence::with_profile(&run, profile).space().bytes();
/// assert!(bytes(Profile::Small) * 20 < bytes(Profile::Fast));
/// assert_eq!("fast".parse::<Profile>()?, Profile::Fast);
/// # Ok::<(), wee_bits::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// The least space.
    Small,
    /// Compressed, with small additions that save much time.
    #[default]
    Balanced,
    /// Spends space for time.
    Fast,
}

/// In the order of their numbers in files.
const PROFILES: [(Profile, &str); 3] =
    [(Profile::Small, "small"), (Profile::Balanced, "balanced"), (Profile::Fast, "fast")];

impl std::fmt::Display for Profile {
    /// The name in lower case.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(PROFILES[*self as usize].1)
    }
}

impl std::str::FromStr for Profile {
    type Err = Error;

    /// Reads a name in any case, or gives [`Error::InvalidParameter`].
    fn from_str(name: &str) -> Result<Self> {
        let found = PROFILES.iter().find(|profile| profile.1.eq_ignore_ascii_case(name));
        found
            .map(|profile| profile.0)
            .ok_or_else(|| Error::parameter("profile", format!("{name:?} is not small, balanced or fast")))
    }
}

impl Encode for Profile {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(*self as usize);
    }
}

impl Decode for Profile {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        PROFILES.get(input.number()?).map(|profile| profile.0).ok_or(Error::Corrupt("unknown profile"))
    }
}
