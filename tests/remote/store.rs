//! An object in memory that notes what is asked of it.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::task::Poll;

use dictc::Result;
use dictc::remote::{ReadRange, RemoteDictionary, RemoteOptions};

/// Makes a reply of the object and the right reply.
pub type Fault = fn(&[u8], Vec<u8>) -> Result<Vec<u8>>;

#[derive(Default)]
pub struct Store {
    pub object: Mutex<Vec<u8>>,
    pub fault: Mutex<Option<Fault>>,
    pub most_at_once: AtomicUsize,
    under_way: AtomicUsize,
    requests: Mutex<Vec<Range<u64>>>,
}

impl Store {
    pub fn new(object: &[u8]) -> Arc<Self> {
        let object = Mutex::new(object.to_vec());
        Arc::new(Self {
            object,
            ..Self::default()
        })
    }

    /// Opens the dictionary with a cache of so many bytes.
    pub async fn open(self: &Arc<Self>, cache: usize) -> Result<RemoteDictionary> {
        RemoteOptions::new().cache(cache).open(self.clone()).await
    }

    /// The requests since the last call.
    pub fn requests(&self) -> Vec<Range<u64>> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }
}

impl ReadRange for Store {
    async fn read(&self, bytes: Range<u64>) -> Result<Vec<u8>> {
        self.requests.lock().unwrap().push(bytes.clone());
        let at_once = self.under_way.fetch_add(1, Relaxed) + 1;
        self.most_at_once.fetch_max(at_once, Relaxed);
        // Waits a turn, so that other requests can start.
        let mut turns = [Poll::Pending, Poll::Ready(())].into_iter();
        std::future::poll_fn(|context| {
            context.waker().wake_by_ref();
            turns.next().unwrap()
        })
        .await;
        self.under_way.fetch_sub(1, Relaxed);

        let object = self.object.lock().unwrap();
        let within = |at: u64| object.len().min(at as usize);
        let reply = object[within(bytes.start)..within(bytes.end)].to_vec();
        match *self.fault.lock().unwrap() {
            Some(fault) => fault(&object, reply),
            None => Ok(reply),
        }
    }

    async fn read_end(&self, len: u64) -> Result<(u64, Vec<u8>)> {
        let size = self.object.lock().unwrap().len() as u64;
        Ok((size, self.read(size.saturating_sub(len)..size).await?))
    }
}
