//! The page's end of a worker.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use gloo_events::{EventListener, EventListenerOptions};
use starling_core::RuleId;
use starling_formats::{Problem, ProtocolSpec};
use starling_lab::jobs::{Job, Reply, Request};
use wasm_bindgen::JsValue;
use web_sys::{ErrorEvent, MessageEvent};

use crate::dom::*;
use crate::wire;

struct Thread {
    worker: web_sys::Worker,
    ready: bool,
    queued: Vec<JsValue>,
    spec: Option<ProtocolSpec>,
    _listeners: [EventListener; 2],
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

#[derive(Default)]
struct State {
    thread: Option<Thread>,
    job: u32,
    on_reply: Option<Rc<dyn Fn(Reply)>>,
}

/// Does one job at a time. Its thread starts on demand, and ends with the view that made it.
#[derive(Clone)]
pub struct Worker(Rc<RefCell<State>>);

fn deliver(state: &RefCell<State>, job: u32, reply: Reply) {
    let mut current = state.borrow_mut();
    let on_reply = match reply {
        _ if job != current.job => None,
        _ if reply.is_last() => current.on_reply.take(),
        _ => current.on_reply.clone(),
    };
    drop(current);
    if let Some(on_reply) = on_reply {
        on_reply(reply);
    }
}

fn failure(cause: &str) -> Reply {
    Reply::Failed(
        Problem::new(format!("The background worker stopped ({cause}). Nothing is lost: try again.")).into(),
    )
}

fn spawn(state: &Weak<RefCell<State>>) -> Result<Thread, JsValue> {
    let worker = web_sys::Worker::new(&format!("{}worker-boot.js", crate::route::app_folder()))?;
    let on = |name: &'static str, handle: fn(&RefCell<State>, &web_sys::Event)| {
        let (state, scope) = (state.clone(), use_global_scope());
        EventListener::new_with_options(
            &worker,
            name,
            EventListenerOptions::enable_prevent_default(),
            move |event| {
                scope.run_in(|| state.upgrade().inspect(|state| handle(state, event)));
            },
        )
    };
    let message = on("message", |state, event| {
        let data = event.unchecked_ref::<MessageEvent>().data();
        if !data.is_null() {
            let (job, bytes): (u32, serde_bytes::ByteBuf) = wire::unpack(data);
            deliver(state, job, postcard::from_bytes(&bytes).expect(wire::SAME_VERSION));
        } else if let Some(thread) = &mut state.borrow_mut().thread {
            thread.ready = true;
            thread.queued.drain(..).for_each(|message| drop(thread.worker.post_message(&message)));
        }
    });
    let error = on("error", |state, event| {
        event.prevent_default();
        state.borrow_mut().thread = None;
        let cause = event
            .dyn_ref::<ErrorEvent>()
            .map_or_else(|| "it could not be loaded".to_owned(), ErrorEvent::message);
        let job = state.borrow().job;
        deliver(state, job, failure(cause.lines().next().unwrap_or_default().trim_end_matches(':')));
    });
    Ok(Thread { worker, ready: false, queued: Vec::new(), spec: None, _listeners: [message, error] })
}

impl Worker {
    pub fn new() -> Self {
        let worker = Self(Rc::default());
        let owned = worker.clone();
        on_cleanup(move || drop(owned.0.take()));
        worker
    }

    pub fn is_busy(&self) -> bool {
        self.0.borrow().on_reply.is_some()
    }

    /// Stops the job under way, at once.
    pub fn cancel(&self) {
        let mut state = self.0.borrow_mut();
        if state.on_reply.take().is_some() {
            state.thread = None;
        }
    }

    /// Lets a short job finish unheard, which is cheaper than a new thread.
    pub fn ignore(&self) {
        self.0.borrow_mut().on_reply = None;
    }

    /// Starts a job on a protocol, cancelling any other.
    pub fn ask(
        &self,
        spec: Option<&ProtocolSpec>,
        rules_off: Vec<RuleId>,
        job: Job,
        on_reply: impl Fn(Reply) + 'static,
    ) {
        self.start(spec, rules_off, job, Rc::new(on_reply));
    }

    fn start(&self, spec: Option<&ProtocolSpec>, rules_off: Vec<RuleId>, job: Job, on_reply: Rc<dyn Fn(Reply)>) {
        self.cancel();
        let running = self.0.borrow_mut().thread.take();
        let Ok(mut thread) = running.map_or_else(|| spawn(&Rc::downgrade(&self.0)), Ok) else {
            return on_reply(failure("the browser refused to start it"));
        };
        let spec = spec.filter(|&spec| thread.spec.as_ref() != Some(spec)).cloned();
        thread.spec = spec.clone().or(thread.spec.take());
        let mut state = self.0.borrow_mut();
        state.job += 1;
        let message = wire::pack(state.job, &Request { spec, rules_off, job });
        if thread.ready {
            drop(thread.worker.post_message(&message))
        } else {
            thread.queued.push(message)
        }
        (state.thread, state.on_reply) = (Some(thread), Some(on_reply));
    }
}
