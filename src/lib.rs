//! A term dictionary for search engines.
