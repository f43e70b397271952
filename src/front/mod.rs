//! The front layout.

pub(crate) fn write(
    _: &crate::spool::Spool,
    _: crate::Coding,
    _: Option<u32>,
    _: &mut crate::format::Sections,
) -> crate::Result<()> {
    Err(crate::Error::invalid_options(
        "the front layout is not built yet",
    ))
}
