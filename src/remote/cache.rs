//! The pages and index nodes that were used last.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;

/// About what the table and the allocator take for an entry, besides its bytes.
const ENTRY_BYTES: usize = 128;

/// A page's first byte, its end and its checksum.
pub(super) type PageKey = (u64, u64, u32);

pub(super) struct Cache {
    limit: usize,
    held: Mutex<Held>,
}

struct Held {
    pages: LruCache<PageKey, Arc<[u8]>>,
    bytes: usize,
}

impl Cache {
    /// Holds at most `limit` bytes.
    pub(super) fn new(limit: usize) -> Self {
        let pages = LruCache::unbounded();
        let held = Mutex::new(Held { pages, bytes: 0 });
        Self { limit, held }
    }

    pub(super) fn get(&self, key: PageKey) -> Option<Arc<[u8]>> {
        self.lock().pages.get(&key).cloned()
    }

    pub(super) fn put(&self, key: PageKey, page: &Arc<[u8]>) {
        if cost(page) > self.limit {
            return;
        }
        let mut held = self.lock();
        if held.pages.put(key, page.clone()).is_none() {
            held.bytes += cost(page);
        }
        while held.bytes > self.limit
            && let Some((_, oldest)) = held.pages.pop_lru()
        {
            held.bytes -= cost(&oldest);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Held> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn cost(page: &[u8]) -> usize {
    page.len() + ENTRY_BYTES
}
