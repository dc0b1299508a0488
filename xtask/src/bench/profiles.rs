//! The profiles, and what each is measured against.

use wee_cst::Profile;

#[derive(Clone, Copy)]
pub struct Matchup {
    /// The configuration of sdsl-lite that is nearest in size.
    pub peer: &'static str,
    /// What a user of sdsl-lite calls it.
    pub title: &'static str,
    /// The queries behind a figure. The slower the peer, the fewer. Profiles that share a peer ask the same.
    pub queries: usize,
}

/// By name, since a `match` on `Profile` would need a wildcard arm, and give a new profile some peer without a word.
const MATCHUPS: [(&str, Matchup); 4] = [
    ("repetitive", Matchup { peer: "fully", title: "`cst_fully`", queries: 1_000 }),
    ("small", Matchup { peer: "fully", title: "`cst_fully`", queries: 1_000 }),
    ("balanced", Matchup { peer: "sct3-small", title: "`cst_sct3`, compressed", queries: 5_000 }),
    ("fast", Matchup { peer: "sct3-fast", title: "`cst_sct3`, plain", queries: 20_000 }),
];

pub fn matchup(profile: Profile) -> Matchup {
    let found = MATCHUPS.iter().find(|(name, _)| *name == profile.to_string());
    found.unwrap_or_else(|| panic!("the profile {profile} needs a line in MATCHUPS")).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_profile_has_a_peer_and_asks_it_the_same_as_the_others() {
        for (a, b) in Profile::ALL.iter().flat_map(|&a| Profile::ALL.iter().map(move |&b| (matchup(a), matchup(b)))) {
            assert!(a.peer != b.peer || a.queries == b.queries, "{}", a.peer);
        }
    }
}
