//! Globs with no wildcards but `*` and `**`, matched without a regex.
//!
//! They are nearly all of any ownership file, and compiling thousands of regexes takes longer
//! than matching a whole repository.

#[derive(Clone, Debug)]
pub struct Segments(Vec<Segment>);

#[derive(Clone, Debug)]
enum Segment {
    /// No names or any number of them.
    AnyDepth,
    Name(String),
    /// A name that has stars between these pieces.
    Starred {
        start: Option<String>,
        middle: Vec<String>,
        end: Option<String>,
    },
}

impl Segments {
    /// `None` for a glob that needs more than this.
    pub fn new(glob: &str) -> Option<Self> {
        if glob.contains(['?', '[', ']', '{', '}', '\\']) || glob.contains("**/**") {
            return None;
        }
        let mut segments: Vec<Segment> = glob.split('/').map(Segment::new).collect::<Option<_>>()?;
        // A final `**` stands for what is inside a directory, not for the directory itself.
        if matches!(segments.last(), Some(Segment::AnyDepth)) {
            segments.extend(Segment::new("*"));
        }
        Some(Self(segments))
    }

    pub fn matches(&self, path: &str) -> bool {
        let (mut segments, mut names) = (&self.0[..], path.split('/'));
        // Only the latest `**` ever has to take in more names.
        let mut retry = None;
        loop {
            if let [Segment::AnyDepth, rest @ ..] = segments {
                (segments, retry) = (rest, Some((rest, names.clone())));
                continue;
            }
            match (segments, names.next(), &mut retry) {
                (_, None, _) => return segments.is_empty(),
                ([segment, rest @ ..], Some(name), _) if segment.matches(name) => segments = rest,
                (_, _, None) => return false,
                (_, _, Some((after_stars, untaken))) => {
                    untaken.next();
                    (segments, names) = (after_stars, untaken.clone());
                }
            }
        }
    }
}

impl Segment {
    fn new(text: &str) -> Option<Self> {
        let pieces: Vec<String> = text.split('*').map(str::to_owned).collect();
        match (text, &pieces[..]) {
            ("", _) => None,
            ("**", _) => Some(Self::AnyDepth),
            (_, [start, middle @ .., end]) => {
                let [start, end] = [start, end].map(|piece| (!piece.is_empty()).then(|| piece.clone()));
                Some(Self::Starred { start, middle: middle.to_vec(), end })
            }
            _ => Some(Self::Name(text.to_owned())),
        }
    }

    fn matches(&self, name: &str) -> bool {
        match self {
            Self::AnyDepth => true,
            Self::Name(text) => name == text,
            Self::Starred { start, middle, end } => start
                .as_ref()
                .map_or(Some(name), |start| name.strip_prefix(start))
                .and_then(|rest| end.as_ref().map_or(Some(rest), |end| rest.strip_suffix(end)))
                .and_then(|rest| middle.iter().try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)))
                .is_some(),
        }
    }
}
