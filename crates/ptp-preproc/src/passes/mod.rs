pub(crate) trait Technique {}
