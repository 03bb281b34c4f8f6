//! Choosing a graphics adapter, and moving on to the next when one fails.

use std::time::{Duration, Instant};

use crate::Error;
use crate::gpu::Gpu;
use crate::guard::catching_panics;

/// One failure may be a driver reset. This many with no picture between them are the adapter's fault.
const MOST_FAILURES: u32 = 3;
/// A driver that is being reset refuses new devices for a while.
const RESET_PATIENCE: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_millis(200);

/// What is known of the machine's adapters. They are listed afresh each time, since a reset invalidates the list.
#[derive(Default)]
pub struct Adapters {
    /// The adapters that were given up, by name, each with the cause.
    passed_over: Vec<(String, Error)>,
    in_use: Option<String>,
    /// How often the adapter in use has failed since its last picture.
    failures: u32,
    /// How many adapters there were when they were last listed.
    count: usize,
}

impl Adapters {
    /// Opens the best adapter that `set_up` succeeds on. Those that were given up are tried last.
    pub fn open<T>(
        &mut self,
        mut set_up: impl FnMut(&wgpu::Instance, &wgpu::Adapter, Gpu) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let start = Instant::now();
        loop {
            let (instance, adapters) = catching_panics(list).map_err(Error::NoDriver)?;
            let named = adapters.into_iter().map(|adapter| (name_of(&adapter.get_info()), adapter)).collect();
            let waits = start.elapsed() < RESET_PATIENCE;
            let open = |adapter: &wgpu::Adapter| set_up(&instance, adapter, Gpu::open(adapter)?);
            match self.choose(named, waits, open) {
                Some(outcome) => return outcome,
                None => std::thread::sleep(RETRY_AFTER),
            }
        }
    }

    /// `None` if the adapter in use is not back yet and `waits` allows waiting for it.
    fn choose<A, T>(
        &mut self,
        mut adapters: Vec<(String, A)>,
        waits: bool,
        mut open: impl FnMut(&A) -> Result<T, Error>,
    ) -> Option<Result<T, Error>> {
        self.count = adapters.len();
        if let Some(in_use) = self.in_use.as_ref().filter(|_| waits) {
            let (_, adapter) = adapters.iter().find(|(name, _)| name == in_use)?;
            return open(adapter).ok().map(Ok);
        }
        adapters.sort_by_key(|(name, _)| self.passed_over.iter().any(|(passed, _)| passed == name));
        for (name, adapter) in adapters {
            match open(&adapter) {
                Ok(opened) => {
                    self.in_use = Some(name);
                    return Some(Ok(opened));
                }
                Err(error) => self.pass_over(name, error),
            }
        }
        Some(Err(match &self.passed_over[..] {
            [] => Error::NoDriver("no adapter is listed".to_owned()),
            _ => Error::Unusable(self.causes().collect::<Vec<_>>().join("; ")),
        }))
    }

    /// Notes that the device in use has failed, and says whether the same work is worth trying on a new one.
    pub fn note_failure(&mut self, error: &Error) -> bool {
        if !error.is_the_devices_fault() {
            return false;
        }
        self.failures += 1;
        if (self.failures >= MOST_FAILURES || matches!(error, Error::Unusable(_)))
            && let Some(name) = self.in_use.take()
        {
            self.pass_over(name, error.clone());
            self.failures = 0;
            return self.passed_over.len() < self.count;
        }
        true
    }

    /// Notes that the device in use has drawn a picture.
    pub fn note_success(&mut self) {
        self.failures = 0;
    }

    /// The adapter in use, with its graphics interface and driver.
    pub fn in_use(&self) -> Option<&str> {
        self.in_use.as_deref()
    }

    /// A sentence on why the adapter in use is not the first choice, if it is not.
    pub fn fallback(&self) -> Option<String> {
        let in_use = self.in_use()?;
        let (first, error) = self.passed_over.first().filter(|(name, _)| name != in_use)?;
        Some(format!("drawing with {in_use}, because {first} failed: {}", error.cause()))
    }

    fn pass_over(&mut self, name: String, error: Error) {
        if self.passed_over.iter().all(|(passed, _)| *passed != name) {
            self.passed_over.push((name, error));
        }
    }

    fn causes(&self) -> impl Iterator<Item = String> {
        self.passed_over.iter().map(|(name, error)| format!("{name}: {}", error.cause()))
    }
}

/// Every adapter of every graphics interface, the best first.
fn list() -> (wgpu::Instance, Vec<wgpu::Adapter>) {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.backends = wgpu::Backends::PRIMARY;
    descriptor.flags = wgpu::InstanceFlags::empty();
    let instance = wgpu::Instance::new(descriptor.with_env());
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    adapters.sort_by_cached_key(|adapter| {
        let info = adapter.get_info();
        let power = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => 0,
            wgpu::DeviceType::IntegratedGpu => 1,
            wgpu::DeviceType::Other | wgpu::DeviceType::VirtualGpu => 2,
            wgpu::DeviceType::Cpu => 3,
        };
        (!name_of(&info).to_lowercase().contains(&wanted), power)
    });
    (instance, adapters)
}

fn name_of(info: &wgpu::AdapterInfo) -> String {
    let driver = if info.driver_info.is_empty() { &info.driver } else { &info.driver_info };
    format!("{} on {:?} {driver}", info.name, info.backend).trim_end().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Chooses between a card and software, of which those named in `broken` cannot be opened.
    fn choose(adapters: &mut Adapters, waits: bool, broken: &[&str]) -> Option<Result<&'static str, Error>> {
        let listed = ["card", "software"].map(|name| (name.to_owned(), name)).into();
        let open = |name: &&'static str| match broken.contains(name) {
            true => Err(Error::Unusable("no shaders".to_owned())),
            false => Ok(*name),
        };
        adapters.choose(listed, waits, open)
    }

    #[test]
    fn an_adapter_that_cannot_be_used_gives_way_to_the_next_and_is_named() {
        let mut adapters = Adapters::default();
        assert_eq!(choose(&mut adapters, true, &["card"]).unwrap().unwrap(), "software");
        assert_eq!(adapters.fallback().unwrap(), "drawing with software, because card failed: no shaders");

        let error = choose(&mut Adapters::default(), true, &["card", "software"]).unwrap().unwrap_err();
        assert!(
            error.to_string().ends_with("card: no shaders; software: no shaders") && error.hint().contains("update")
        );
    }

    #[test]
    fn a_reset_keeps_the_adapter_and_waits_for_it() {
        let mut adapters = Adapters::default();
        let lost = Error::Device("lost".to_owned());
        for _ in 0..10 {
            assert_eq!(choose(&mut adapters, true, &[]).unwrap().unwrap(), "card");
            adapters.note_success();
            assert!(adapters.note_failure(&lost));
        }
        assert!(choose(&mut adapters, true, &["card"]).is_none());
        assert_eq!(choose(&mut adapters, false, &["card"]).unwrap().unwrap(), "software");
    }

    #[test]
    fn work_that_fails_everywhere_is_given_up() {
        let mut adapters = Adapters::default();
        let lost = Error::Device("lost".to_owned());
        let mut tried = vec![choose(&mut adapters, true, &[]).unwrap().unwrap()];
        while adapters.note_failure(&lost) {
            tried.push(choose(&mut adapters, true, &[]).unwrap().unwrap());
        }
        assert_eq!(tried, ["card", "card", "card", "software", "software", "software"]);
        // A window must still be able to show its text.
        assert_eq!(choose(&mut adapters, true, &[]).unwrap().unwrap(), "card");
    }
}
